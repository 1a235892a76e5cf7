/** A packet-level S-MAC field that reaches the gateway as bytes only. See docs/simulator.md. */
@NullMarked
package io.dormouse.radio.sim;

import org.jspecify.annotations.NullMarked;
