/** Owns a gateway's threads, and answers for its health. This package is no API. */
@NullMarked
package io.dormouse.gateway.internal.running;

import org.jspecify.annotations.NullMarked;
