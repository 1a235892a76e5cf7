package io.dormouse.radio.stock;

import static java.util.Objects.requireNonNullElse;

import java.util.LinkedHashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Bounds what is remembered of all nodes' payloads together: channels, shapes of lines and
 * unfinished text. Each node's share has a limit, but thousands at their limits would fill the
 * heap. Beyond the bound, the nodes that have been quiet longest start over, as after a restart.
 */
final class PayloadMemory {
  private static final Logger LOG = LoggerFactory.getLogger(PayloadMemory.class);
  private static final int PARTS_OF_HEAP = 8;

  /** The quietest first. */
  private final Map<PayloadDecoder, Integer> bytesByDecoder = new LinkedHashMap<>();

  private final long limitBytes;
  private long bytes;
  private long startsOver;
  private boolean makingRoom;

  PayloadMemory(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  static PayloadMemory shareOfHeap() {
    return new PayloadMemory(Runtime.getRuntime().maxMemory() / PARTS_OF_HEAP);
  }

  /** A decoder has read something. Only others make room for it. */
  void update(PayloadDecoder decoder) {
    if (makingRoom) {
      return; // It is giving its last values before it starts over.
    }
    remove(decoder);
    int held = decoder.heldBytes();
    while (bytes + held > limitBytes && !bytesByDecoder.isEmpty()) {
      evict(bytesByDecoder.keySet().iterator().next());
    }
    bytesByDecoder.put(decoder, held);
    bytes += held;
  }

  void remove(PayloadDecoder decoder) {
    bytes -= requireNonNullElse(bytesByDecoder.remove(decoder), 0);
  }

  private void evict(PayloadDecoder quietest) {
    remove(quietest);
    makingRoom = true;
    try {
      quietest.startOver();
    } finally {
      makingRoom = false;
    }
    if (Long.bitCount(++startsOver) == 1) {
      LOG.warn(
          "stock nodes' payloads take their {} MB of the heap, so the latest values of quiet nodes are forgotten ({} so far); their readings are still taken",
          limitBytes >> 20,
          startsOver);
    }
  }
}
