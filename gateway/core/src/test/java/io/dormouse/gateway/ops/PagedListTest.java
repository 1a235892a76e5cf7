package io.dormouse.gateway.ops;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.gateway.json.Json;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PagedListTest {
  private int pages;

  @Test
  void givesEveryLineInOrderButMakesOnlyThePageThatIsRead() {
    List<Integer> items = IntStream.range(0, 1001).boxed().toList();
    PagedList<Integer> listing = new PagedList<>(items, item -> item, new CountingHost());

    assertThat(listing.iterator().next()).isEqualTo(0);
    assertThat(pages).isOne();
    assertThat(Json.write(listing)).isEqualTo(Json.write(items));
  }

  private final class CountingHost extends SameThreadHost {
    @Override
    public <T> T onLoop(Supplier<T> task) {
      pages++;
      return task.get();
    }
  }
}
