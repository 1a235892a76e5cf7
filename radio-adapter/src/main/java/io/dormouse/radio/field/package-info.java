/** The field protocol of docs/protocol.md: its codec, the gateway's half and the node's half. */
@NullMarked
package io.dormouse.radio.field;

import org.jspecify.annotations.NullMarked;
