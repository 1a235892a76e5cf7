/** What users write: how their files are decoded, and how a mistake in one is reported. */
@NullMarked
package io.dormouse.config;

import org.jspecify.annotations.NullMarked;
