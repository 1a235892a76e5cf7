package io.dormouse.config.scenario;

import io.dormouse.config.schema.Unit;
import java.util.ArrayList;
import java.util.List;

/** One word that picks nodes in a scenario file. */
record NodeSelector(Selection selection) {
  static final String ALLOWED = "a node's number, or alone: farthest, all or a share such as 25%";

  public static NodeSelector parse(String text) {
    if (text.matches("\\d{1,5}")) {
      return new NodeSelector(Selection.of(Integer.parseInt(text)));
    } else if (text.equalsIgnoreCase("farthest")) {
      return new NodeSelector(Selection.FARTHEST);
    }
    return new NodeSelector(
        text.equalsIgnoreCase("all")
            ? Selection.ALL
            : new Selection.Share(Unit.PERCENT.parse(text)));
  }

  static Selection union(List<NodeSelector> choices) {
    if (choices.size() == 1) {
      return choices.get(0).selection();
    }
    List<Integer> nodes = new ArrayList<>();
    for (NodeSelector choice : choices) {
      if (!(choice.selection() instanceof Selection.Listed listed)) {
        throw new IllegalArgumentException("a list of nodes may hold only their numbers");
      }
      nodes.addAll(listed.nodes());
    }
    return new Selection.Listed(nodes);
  }
}
