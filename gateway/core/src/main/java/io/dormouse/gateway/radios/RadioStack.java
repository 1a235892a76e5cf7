package io.dormouse.gateway.radios;

import io.dormouse.analytics.model.Capabilities;
import io.dormouse.analytics.model.NodeId;
import io.dormouse.config.settings.Settings;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.gateway.internal.running.LoopParts;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.loop.Radio;
import io.dormouse.radio.Coordinator;
import io.dormouse.radio.Dialect;
import io.dormouse.radio.DurableMap;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.RadioStatus;
import io.dormouse.radio.field.FieldDialect;
import io.dormouse.radio.field.KnownNodes;
import io.dormouse.radio.field.SiteKey;
import io.dormouse.radio.stock.StockDialect;
import io.dormouse.radio.stock.StockRadios;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A coordinator on its link, speaking the field protocol and, on an XBee, to stock nodes too. */
public final class RadioStack implements Radio {
  private final Map<Capabilities.Kind, Dialect> dialects = new EnumMap<>(Capabilities.Kind.class);
  private final Coordinator coordinator;
  private final Scheduler scheduler;
  private final Supplier<Settings> settings;
  private final @Nullable SiteKey siteKey;
  private final KnownNodes knownNodes;
  private final StockRadios stockRadios;
  private final DurableMap stockState;
  private @Nullable StockDialect stock;

  /** A gateway's only radio. */
  public RadioStack(
      Coordinator coordinator,
      @Nullable SiteKey siteKey,
      DurableMap fieldState,
      DurableMap stockState,
      ControlLoop loop) {
    this(coordinator, siteKey, new KnownNodes(fieldState), new StockRadios(), stockState, loop);
  }

  RadioStack(
      Coordinator coordinator,
      @Nullable SiteKey siteKey,
      KnownNodes knownNodes,
      StockRadios stockRadios,
      DurableMap stockState,
      ControlLoop loop) {
    this.coordinator = coordinator;
    this.siteKey = siteKey;
    this.knownNodes = knownNodes;
    this.stockRadios = stockRadios;
    this.stockState = stockState;
    LoopParts parts = loop.parts();
    scheduler = parts.scheduler();
    settings = parts.settings();
  }

  @Override
  public void start(FieldListener field, Consumer<RadioStatus> status) {
    FieldDialect dormouse = new FieldDialect(coordinator, scheduler, siteKey, field, knownNodes);
    dialects.put(Capabilities.Kind.DORMOUSE, dormouse);
    if (coordinator instanceof XBeeCoordinator xbee) {
      stock =
          new StockDialect(
              xbee, scheduler, field, stockState, settings.get().stockNodes(), stockRadios);
      stock.refuse(dormouse::knows);
      dialects.put(Capabilities.Kind.STOCK_XBEE, stock);
    }
    coordinator.start(
        new Coordinator.Listener() {
          @Override
          public void onStatus(RadioStatus now) {
            status.accept(now);
          }

          @Override
          public void onData(NodeId neighbour, @Nullable Integer rssiDbm, byte[] payload) {
            if (stock == null || dormouse.claims(neighbour, payload)) {
              dormouse.receive(neighbour, rssiDbm, payload);
            } else {
              stock.receive(neighbour, rssiDbm, payload);
            }
          }

          @Override
          public void onDamaged(String cause) {
            field.onRejected(FieldListener.Rejection.DAMAGED, cause);
          }
        });
  }

  @Override
  public Optional<Dialect> dialect(Capabilities.Kind kind) {
    return Optional.ofNullable(dialects.get(kind));
  }

  @Override
  public void close() {
    coordinator.close();
    if (stock != null) {
      stock.close();
    }
    if (dialects.get(Capabilities.Kind.DORMOUSE) instanceof FieldDialect dormouse) {
      dormouse.close();
    }
  }

  void update(StockNodeSettings stockNodes) {
    if (stock != null) {
      stock.update(stockNodes);
    }
  }
}
