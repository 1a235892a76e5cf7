/** Digi XBee 802.15.4 modules in API mode: their frames, a coordinator, and a virtual module. */
@NullMarked
package io.dormouse.radio.xbee;

import org.jspecify.annotations.NullMarked;
