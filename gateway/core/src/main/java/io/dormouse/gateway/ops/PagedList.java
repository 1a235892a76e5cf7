package io.dormouse.gateway.ops;

import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A list with a line for each node, made a page at a time as it is read. Made whole, that of a
 * large fleet would fill the heap and hold up the loop.
 */
final class PagedList<T> implements Iterable<Object> {
  private static final int PAGE = 200;

  private final List<T> items;
  private final Function<T, Object> line;
  private final Operations.Host host;

  /** {@code line} runs on the loop's thread. */
  PagedList(List<T> items, Function<T, Object> line, Operations.Host host) {
    this.items = items;
    this.line = line;
    this.host = host;
  }

  @Override
  public Iterator<Object> iterator() {
    return IntStream.iterate(0, from -> from < items.size(), from -> from + PAGE)
        .mapToObj(from -> items.subList(from, Math.min(from + PAGE, items.size())))
        .flatMap(page -> host.onLoop(() -> page.stream().map(line).toList()).stream())
        .iterator();
  }
}
