/** IEEE 802.15.4 MAC frames, for radios that leave them to the host and for captures. */
@NullMarked
package io.dormouse.radio.mac;

import org.jspecify.annotations.NullMarked;
