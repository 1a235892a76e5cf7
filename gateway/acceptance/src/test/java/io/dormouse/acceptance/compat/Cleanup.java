package io.dormouse.acceptance.compat;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.junit.jupiter.api.Assertions;

/** Closes what a test has started, newest first, even if the test got only half way. */
final class Cleanup implements AutoCloseable {
  private final Deque<AutoCloseable> resources = new ConcurrentLinkedDeque<>();

  <T extends AutoCloseable> T add(T resource) {
    resources.push(resource);
    return resource;
  }

  @Override
  public void close() {
    Assertions.assertAll(resources.stream().map(resource -> resource::close));
  }
}
