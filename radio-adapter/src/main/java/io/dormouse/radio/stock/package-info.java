/** XBee nodes with no firmware of their own: I/O samples in, remote AT commands out. */
@NullMarked
package io.dormouse.radio.stock;

import org.jspecify.annotations.NullMarked;
