package io.dormouse.gateway.ops;

import java.util.Map;
import java.util.function.Supplier;

/** For tests in virtual time, which are the loop's thread themselves. */
public class SameThreadHost implements Operations.Host {
  @Override
  public <T> T onLoop(Supplier<T> task) {
    return task.get();
  }

  @Override
  public void flush() {}

  @Override
  public Map<String, Object> status() {
    return Map.of();
  }
}
