package io.dormouse.gateway.internal.time;

import java.time.Duration;
import java.util.List;

/** What holds the clock's stamps in the order they were made, and can put them right. */
public interface StampedLog {
  /** Stands in where nothing is kept. */
  StampedLog NONE =
      new StampedLog() {
        @Override
        public List<Long> end() {
          return List.of();
        }

        @Override
        public void redate(List<Long> from, Duration by) {}
      };

  /** The place of the next stamp. */
  List<Long> end();

  /** Moves all the stamps from a place on. */
  void redate(List<Long> from, Duration by);
}
