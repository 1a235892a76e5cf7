package io.dormouse.radio;

import io.dormouse.analytics.model.NodeId;

/** Whether a coordinator is working. */
public sealed interface RadioStatus {
  /**
   * The radio has identified itself.
   *
   * @param address by which nodes name it as their parent
   * @param description such as "XBee3, firmware 200d, API mode 2, channel 12"
   */
  record Up(NodeId address, String description) implements RadioStatus {}

  /** The radio cannot be used. The cause tells the operator what to do. */
  record Down(String cause) implements RadioStatus {}
}
