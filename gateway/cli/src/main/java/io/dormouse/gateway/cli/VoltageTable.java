package io.dormouse.gateway.cli;

import static java.util.Objects.requireNonNull;

import io.dormouse.analytics.energy.BatterySample;
import io.dormouse.config.internal.Heap;
import java.time.Instant;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The rows of a file of voltages, by node. They may come in any order, so all must be held. */
final class VoltageTable {
  private static final int ROW_BYTES = 50;

  /** Its list of rows and its forecast. Its name comes on top. */
  private static final int NODE_BYTES = 400;

  private final Map<String, List<Row>> rowsByNode = new LinkedHashMap<>();
  private final String name;
  private long bytes;
  private long rows;
  private boolean hasVoltage;

  /** Less than half the size of a sample. */
  private record Row(long seconds, int nanos, double volts, double celsius) {
    BatterySample toSample() {
      return BatterySample.ofVoltage(Instant.ofEpochSecond(seconds, nanos), volts, celsius);
    }

    boolean isAt(Row other) {
      return seconds == other.seconds && nanos == other.nanos;
    }
  }

  VoltageTable(String name) {
    this.name = name;
  }

  void add(String node, BatterySample sample) {
    bytes += ROW_BYTES + (rowsByNode.containsKey(node) ? 0 : NODE_BYTES + 2L * node.length());
    if (bytes > Heap.bytesForInput()) {
      throw Heap.refusal(
          "%s: more than the limit of %d rows, for %d nodes,"
              .formatted(name, rows, rowsByNode.size()));
    }
    rows++;
    hasVoltage |= !sample.isBlank();
    Instant time = sample.time();
    rowsByNode
        .computeIfAbsent(node, first -> new ArrayList<>(1))
        .add(new Row(time.getEpochSecond(), time.getNano(), sample.volts(), sample.celsius()));
  }

  boolean isEmpty() {
    return rows == 0;
  }

  boolean hasVoltage() {
    return hasVoltage;
  }

  /** In the file's order. */
  Set<String> nodes() {
    return rowsByNode.keySet();
  }

  /** In order of time. Of the rows for one instant, the last that has a voltage counts. */
  List<BatterySample> samplesOf(String node) {
    List<Row> own = requireNonNull(rowsByNode.get(node));
    own.sort(Comparator.comparingLong(Row::seconds).thenComparingInt(Row::nanos));
    int kept = 1;
    for (Row row : own.subList(1, own.size())) {
      if (!row.isAt(own.get(kept - 1))) {
        own.set(kept++, row);
      } else if (!Double.isNaN(row.volts())) {
        own.set(kept - 1, row);
      }
    }
    own.subList(kept, own.size()).clear();
    return new AbstractList<>() {
      @Override
      public BatterySample get(int index) {
        return own.get(index).toSample();
      }

      @Override
      public int size() {
        return own.size();
      }
    };
  }
}
