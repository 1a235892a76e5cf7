/** The last check on every change of settings, whoever asked for it. */
@NullMarked
package io.dormouse.analytics.guard;

import org.jspecify.annotations.NullMarked;
