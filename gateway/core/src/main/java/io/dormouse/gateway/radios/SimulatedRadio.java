package io.dormouse.gateway.radios;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.config.Resources;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.scenario.Scenarios;
import io.dormouse.config.settings.RadioSettings;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.loop.Radio;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Dialect;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.capture.CapturingLink;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.sim.SimulatedField;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.VirtualXBee;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A virtual XBee over a simulated field that runs for as long as the gateway does. */
final class SimulatedRadio implements Radio {
  static final String NAME = "simulated";

  private final SimulatedField field;
  private final RadioStack stack;

  SimulatedRadio(Scenario scenario, RadioSettings settings, Scheduler scheduler, ControlLoop loop) {
    // Each start makes new nodes, so neither a key nor their counters are worth keeping.
    SiteKey key = SiteKey.generate();
    field = SimulatedField.endless(scenario, 1, scheduler, key);
    ByteLink link = CapturingLink.around(new VirtualXBee(scheduler, field), settings, scheduler);
    stack =
        new RadioStack(
            new XBeeCoordinator(link, scheduler),
            key,
            DurableMap.inMemory(),
            DurableMap.inMemory(),
            loop);
  }

  /** The scenario in a file, or without one, the site that is built in. */
  static Scenario scenario(@Nullable Path file) {
    if (file == null) {
      return Scenarios.parse(Resources.text(SimulatedRadio.class, "built-in-site.yaml"));
    }
    Scenario scenario = Scenarios.read(file);
    SimulatedField.checkRoomFor(scenario);
    return scenario;
  }

  @Override
  public void start(FieldListener listener, Consumer<RadioStatus> status) {
    stack.start(listener, status);
    field.start();
  }

  @Override
  public Optional<Dialect> dialect(Capabilities.Kind kind) {
    return stack.dialect(kind);
  }

  @Override
  public void close() {
    stack.close();
    field.close();
  }
}
