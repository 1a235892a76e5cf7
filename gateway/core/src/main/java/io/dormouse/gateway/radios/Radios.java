package io.dormouse.gateway.radios;

import static java.util.Objects.requireNonNull;

import io.dormouse.config.BadInputException;
import io.dormouse.config.scenario.Scenario;
import io.dormouse.config.schema.Secret;
import io.dormouse.config.settings.RadioSettings;
import io.dormouse.config.settings.Settings;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.gateway.journal.Recorder;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.loop.Radio;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.capture.CapturingLink;
import io.dormouse.radio.field.KnownNodes;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.link.Links;
import io.dormouse.radio.spinel.RcpNetwork;
import io.dormouse.radio.spinel.SpinelCoordinator;
import io.dormouse.radio.stock.StockRadios;
import io.dormouse.radio.time.RealScheduler;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the loop's radios in line with the settings, and leaves alone those that have not changed.
 */
public final class Radios {
  private final Map<String, Open> open = new HashMap<>();
  private final ControlLoop loop;
  private final RealScheduler scheduler;
  private final Recorder recorder;

  // What is known of nodes is shared by all real radios, and outlasts each of them.
  private final StockRadios stockRadios = new StockRadios();
  private @Nullable KnownNodes knownNodes;

  public Radios(ControlLoop loop, RealScheduler scheduler) {
    this.loop = loop;
    this.scheduler = scheduler;
    recorder = loop.parts().recorder();
  }

  /**
   * Does now whatever can fail, such as reading a scenario, and returns the rest as a task for the
   * loop's thread.
   */
  public Runnable prepare(Settings settings) {
    Map<String, Recipe> wanted = new LinkedHashMap<>();
    for (RadioSettings radio : settings.radios()) {
      boolean simulated = radio.type() == RadioSettings.Type.SIMULATED;
      if (simulated && wanted.containsKey(SimulatedRadio.NAME)) {
        throw new BadInputException(
            "radios: only one can be simulated, since two fields would use the same node ids");
      }
      wanted.put(
          simulated ? SimulatedRadio.NAME : requireNonNull(radio.port()),
          simulated
              ? new Recipe(radio, null, SimulatedRadio.scenario(radio.scenario()))
              : new Recipe(radio, settings.security().siteKey(), null));
    }
    return () -> reconcile(wanted, settings.stockNodes());
  }

  private void reconcile(Map<String, Recipe> wanted, StockNodeSettings stockNodes) {
    for (Map.Entry<String, Open> radio : Map.copyOf(open).entrySet()) {
      if (!radio.getValue().recipe().equals(wanted.get(radio.getKey()))) {
        open.remove(radio.getKey());
        loop.detach(radio.getKey());
      } else if (radio.getValue().radio() instanceof RadioStack stack) {
        stack.update(stockNodes);
      }
    }
    wanted.forEach(
        (name, recipe) -> {
          if (!open.containsKey(name)) {
            Radio radio = build(name, recipe);
            open.put(name, new Open(recipe, radio));
            loop.attach(name, radio);
          }
        });
  }

  private Radio build(String name, Recipe recipe) {
    RadioSettings radio = recipe.settings();
    if (recipe.scenario() != null) {
      return new SimulatedRadio(recipe.scenario(), radio, scheduler, loop);
    }
    ByteLink link = CapturingLink.around(Links.to(radio, scheduler), radio, scheduler);
    Coordinator coordinator =
        radio.type() == RadioSettings.Type.SPINEL
            ? new SpinelCoordinator(link, scheduler, RcpNetwork.of(radio))
            : new XBeeCoordinator(link, scheduler);
    SiteKey siteKey = recipe.siteKey() == null ? null : SiteKey.parse(recipe.siteKey().reveal());
    if (knownNodes == null) {
      knownNodes = new KnownNodes(recorder.state("field"));
    }
    return new RadioStack(
        coordinator, siteKey, knownNodes, stockRadios, recorder.state("stock " + name), loop);
  }

  /** All that a radio is made from. */
  private record Recipe(
      RadioSettings settings, @Nullable Secret siteKey, @Nullable Scenario scenario) {}

  private record Open(Recipe recipe, Radio radio) {}
}
