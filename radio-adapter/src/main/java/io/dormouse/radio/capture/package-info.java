/** Records a radio's traffic in a pcap file, and plays such a file back. */
@NullMarked
package io.dormouse.radio.capture;

import org.jspecify.annotations.NullMarked;
