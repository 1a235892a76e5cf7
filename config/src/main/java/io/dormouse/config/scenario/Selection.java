package io.dormouse.config.scenario;

import java.util.List;

/** Some of a site's nodes. The sink, node 0, is never among them. */
public sealed interface Selection {
  Selection ALL = new Share(1);
  Selection FARTHEST = new Farthest();

  static Selection of(Integer... nodes) {
    return new Listed(List.of(nodes));
  }

  /** The node that is the most hops from the sink. */
  record Farthest() implements Selection {}

  /** A share of the nodes, from 0 to 1, drawn by the run's seed. */
  record Share(double share) implements Selection {
    public Share {
      Require.share(share, "a share of the nodes");
    }
  }

  /** Nodes by their number. */
  record Listed(List<Integer> nodes) implements Selection {
    public Listed {
      nodes = nodes.stream().distinct().toList();
    }
  }
}
