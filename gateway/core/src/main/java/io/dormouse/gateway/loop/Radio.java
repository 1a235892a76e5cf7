package io.dormouse.gateway.loop;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.radio.Dialect;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.RadioStatus;
import java.util.Optional;
import java.util.function.Consumer;

/** A coordinator with the dialects that are spoken through it. */
public interface Radio extends AutoCloseable {
  void start(FieldListener field, Consumer<RadioStatus> status);

  /** Empty where this radio cannot talk to that kind of node. */
  Optional<Dialect> dialect(Capabilities.Kind kind);

  @Override
  void close();
}
