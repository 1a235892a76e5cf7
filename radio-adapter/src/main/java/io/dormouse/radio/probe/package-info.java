/** Finds out what kind of radio is on a port, and how to talk to it. */
@NullMarked
package io.dormouse.radio.probe;

import org.jspecify.annotations.NullMarked;
