package io.dormouse.gateway.cli.compare;

import java.util.ArrayList;
import java.util.List;

/**
 * Aligned columns. Those that do not fit a terminal go in a further block, beside the first again.
 */
final class TextTable {
  private static final int WIDEST = 120;
  private static final int GAP = 2;

  private TextTable() {}

  static String of(List<List<String>> rows) {
    List<String> blocks = new ArrayList<>();
    List<Integer> columns = new ArrayList<>();
    for (int column = 1; column < rows.get(0).size(); column++) {
      int used = width(rows, 0) + columns.stream().mapToInt(each -> GAP + width(rows, each)).sum();
      if (!columns.isEmpty() && used + GAP + width(rows, column) > WIDEST) {
        blocks.add(block(rows, columns));
        columns.clear();
      }
      columns.add(column);
    }
    blocks.add(block(rows, columns));
    return String.join("\n", blocks);
  }

  private static String block(List<List<String>> rows, List<Integer> columns) {
    StringBuilder text = new StringBuilder();
    for (List<String> row : rows) {
      text.append(row.get(0)).append(" ".repeat(width(rows, 0) - row.get(0).length()));
      for (int column : columns) {
        text.append(" ".repeat(GAP + width(rows, column) - row.get(column).length()))
            .append(row.get(column));
      }
      text.append('\n');
    }
    return text.toString();
  }

  private static int width(List<List<String>> rows, int column) {
    return rows.stream().mapToInt(row -> row.get(column).length()).max().orElseThrow();
  }
}
