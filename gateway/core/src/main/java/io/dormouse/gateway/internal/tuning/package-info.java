/** Runs the policy and keeps the pins in force. This package is no API. */
@NullMarked
package io.dormouse.gateway.internal.tuning;

import org.jspecify.annotations.NullMarked;
