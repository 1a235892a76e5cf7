/** Starts the gateway's threads, and knows which are failing. This package is no API. */
@NullMarked
package io.dormouse.gateway.internal.threads;

import org.jspecify.annotations.NullMarked;
