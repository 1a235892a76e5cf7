package io.dormouse.radio.contract;

import org.junit.jupiter.api.Nested;

/** Runs the contract on every coordinator, in virtual time and on a pseudo-terminal. */
class CoordinatorContractTest {
  @Nested
  class XBee3InVirtualTime extends CoordinatorContract {
    XBee3InVirtualTime() {
      super(Make.XBEE3_API_2, (make, folder) -> new VirtualRig(make));
    }
  }

  @Nested
  class XBeeS1InVirtualTime extends CoordinatorContract {
    XBeeS1InVirtualTime() {
      super(Make.XBEE_S1_API_1, (make, folder) -> new VirtualRig(make));
    }
  }

  @Nested
  class RcpInVirtualTime extends CoordinatorContract {
    RcpInVirtualTime() {
      super(Make.RCP, (make, folder) -> new VirtualRig(make));
    }
  }

  @Nested
  class XBee3OnAPseudoTerminal extends CoordinatorContract {
    XBee3OnAPseudoTerminal() {
      super(Make.XBEE3_API_2, PtyRig::new);
    }
  }

  @Nested
  class RcpOnAPseudoTerminal extends CoordinatorContract {
    RcpOnAPseudoTerminal() {
      super(Make.RCP, PtyRig::new);
    }
  }
}
