/** Reads, checks and describes records whose components are declared as settings. */
@NullMarked
package io.dormouse.config.schema;

import org.jspecify.annotations.NullMarked;
