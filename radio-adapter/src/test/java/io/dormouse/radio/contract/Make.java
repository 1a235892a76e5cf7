package io.dormouse.radio.contract;

import io.dormouse.radio.Air;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.link.Bridge;
import io.dormouse.radio.spinel.RcpNetwork;
import io.dormouse.radio.spinel.SpinelCoordinator;
import io.dormouse.radio.spinel.VirtualRcp;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.ApiMode;
import io.dormouse.radio.xbee.Generation;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.radio.xbee.XBeeCoordinator;

/** Every kind of coordinator, each with the virtual radio that it talks to. */
enum Make {
  XBEE3_API_2(Generation.XBEE3, ApiMode.ESCAPED),
  XBEE_S1_API_1(Generation.S1, ApiMode.PLAIN),
  RCP(null, null) {
    @Override
    Coordinator coordinator(ByteLink link, Scheduler scheduler) {
      return new SpinelCoordinator(link, scheduler, RcpNetwork.DEFAULT);
    }

    @Override
    Runnable serve(ByteLink line, Scheduler scheduler, Air air) {
      return new VirtualRcp(line, air)::powerCycle;
    }
  };

  private final Generation generation;
  private final ApiMode mode;

  Make(Generation generation, ApiMode mode) {
    this.generation = generation;
    this.mode = mode;
  }

  Coordinator coordinator(ByteLink link, Scheduler scheduler) {
    return new XBeeCoordinator(link, scheduler);
  }

  /** Puts a radio on the line, and returns its reset button. */
  Runnable serve(ByteLink line, Scheduler scheduler, Air air) {
    VirtualXBee module = new VirtualXBee(scheduler, air, generation, mode);
    new Bridge(module, line);
    return module::reset;
  }
}
