package io.dormouse.acceptance.compat;

import java.io.IOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** The same thing, as a release has it and as today's build has it. */
record Both<T>(T released, T today) {
  interface Question<T> {
    T ask(Build build) throws IOException;
  }

  /** Asks the two builds side by side, which halves the time. */
  static <T> Both<T> ask(Build release, Question<T> question) throws Exception {
    release.ensureBuilt();
    FutureTask<T> today = new FutureTask<>(() -> question.ask(Build.TODAY));
    Thread thread = new Thread(today, "today");
    thread.start();
    try {
      return new Both<>(question.ask(release), today.get());
    } catch (ExecutionException e) {
      throw new AssertionError(e.getCause().getMessage(), e.getCause());
    } finally {
      thread.join();
    }
  }

  T of(Build build) {
    return build.equals(Build.TODAY) ? today : released;
  }
}
