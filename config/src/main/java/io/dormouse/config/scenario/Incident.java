package io.dormouse.config.scenario;

import java.time.Duration;

/** Something that befalls the site during a run. */
public sealed interface Incident {
  Selection nodes();

  /** Nodes stop for good, and their queues are lost. */
  record Death(Selection nodes, Duration at) implements Incident {
    public Death {
      Require.notNegative(at, "at");
    }
  }

  /** Nodes of the topology that are switched on only now. */
  record Join(Selection nodes, Duration at) implements Incident {
    public Join {
      Require.notNegative(at, "at");
    }
  }

  /** Nodes lose a further share of the frames that they hear or send, from 0 to 1. */
  record Interference(Selection nodes, Period between, double loss) implements Incident {
    public Interference {
      Require.share(loss, "loss");
    }
  }
}
