/** Watches over a running gateway, and answers for its health. This package is no API. */
@NullMarked
package io.dormouse.gateway.internal.running;

import org.jspecify.annotations.NullMarked;
