package io.dormouse.gateway.cli.compare;

import java.io.PrintWriter;

/** A bar that is redrawn in place on a terminal, and gets a line for each tenth in a log. */
public final class ProgressBar {
  private static final int WIDTH = 30;

  private final PrintWriter out;
  private final boolean terminal;
  private final int total;
  private int done;

  public ProgressBar(PrintWriter out, boolean terminal, int total) {
    this.out = out;
    this.terminal = terminal;
    this.total = total;
    draw();
  }

  public synchronized void advance() {
    done++;
    if (terminal || 10L * done / total > 10L * (done - 1) / total) {
      draw();
    }
  }

  private void draw() {
    int filled = (int) ((long) WIDTH * done / total);
    out.print(
        "["
            + "#".repeat(filled)
            + "-".repeat(WIDTH - filled)
            + "] "
            + done
            + " of "
            + total
            + " runs");
    out.print(terminal && done < total ? "\r" : System.lineSeparator());
    out.flush();
  }
}
