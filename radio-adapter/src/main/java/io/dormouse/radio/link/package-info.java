/** Byte links over serial ports and TCP, which come back by themselves after a failure. */
@NullMarked
package io.dormouse.radio.link;

import org.jspecify.annotations.NullMarked;
