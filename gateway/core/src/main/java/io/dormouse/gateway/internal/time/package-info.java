/** Knows the time, and how far to trust it. This package is no API. */
@NullMarked
package io.dormouse.gateway.internal.time;

import org.jspecify.annotations.NullMarked;
