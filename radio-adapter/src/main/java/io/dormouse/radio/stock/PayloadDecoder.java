package io.dormouse.radio.stock;

import io.dormouse.analytics.model.StockTraits;
import io.dormouse.config.settings.StockNodeSettings;
import io.dormouse.radio.FieldListener;
import io.dormouse.radio.internal.payload.PayloadReader;
import io.dormouse.radio.internal.payload.Value;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns what one node's own program sends into readings, and keeps what an operator needs when it
 * cannot.
 */
final class PayloadDecoder implements PayloadReader.Listener {
  private static final String TOO_MANY_CHANNELS =
      "it brings more channels than stock-nodes.max-channels allows, so the new ones are skipped";

  private final StockNode node;
  private final Scheduler scheduler;
  private final TelemetryReporter telemetry;
  private final FieldListener listener;
  private final IntSupplier maxChannels;
  private final PayloadMemory memory;
  private final Runnable onLateValues;
  private PayloadReader reader;
  private boolean inFrame;
  private byte[] last = {};
  private byte[] beforeLast = {};
  private long unreadable;
  private @Nullable String hint;
  private byte[] hintedAt = {};
  private boolean readSinceHint;

  /** {@code onLateValues} runs after values that were held beyond their frame. */
  PayloadDecoder(
      StockNode node,
      Scheduler scheduler,
      TelemetryReporter telemetry,
      FieldListener listener,
      IntSupplier maxChannels,
      PayloadMemory memory,
      Runnable onLateValues) {
    this.node = node;
    this.scheduler = scheduler;
    this.telemetry = telemetry;
    this.listener = listener;
    this.maxChannels = maxChannels;
    this.memory = memory;
    this.onLateValues = onLateValues;
    reader = new PayloadReader(node.profile.payload(), scheduler, this);
  }

  void read(byte[] payload) {
    inFrame = true;
    if (!reader.settings().equals(node.profile.payload())) {
      replaceReader();
      hint = null;
    }
    boolean toggled = !Arrays.equals(payload, last) && Arrays.equals(payload, beforeLast);
    beforeLast = last;
    last = payload;
    reader.read(payload);
    if (node.channels.size() == 0) {
      // What cannot be read still shows when the node speaks. Two payloads in turn are a contact's.
      if (toggled) {
        node.paceObserver.presume(StockTraits.Pace.EVENTS);
      }
      node.paceObserver.add(scheduler.uptime().toMillis(), toggled);
    }
    inFrame = false;
    memory.update(this);
  }

  void finish() {
    reader.finish();
    memory.remove(this);
  }

  void cancel() {
    reader.cancel();
    memory.remove(this);
  }

  /** Gives the readings that are still held, and forgets what the node's payloads have shown. */
  void startOver() {
    replaceReader();
    node.channels.clear();
  }

  /** Roughly how much heap {@link #startOver} would free. */
  int heldBytes() {
    return reader.heldBytes() + node.channels.heldBytes();
  }

  @Override
  public void onValues(List<Value> values, Duration age) {
    readSinceHint = true;
    List<Value> kept = new ArrayList<>(values.size());
    int room = maxChannels.getAsInt() - node.channels.size();
    for (Value value : values) {
      if (node.channels.has(value.channel())
          || Double.isNaN(value.count())
          || isNamedInSettings(value)
          || room-- > 0) {
        kept.add(value);
      }
    }
    if (kept.size() < values.size()) {
      telemetry.refuse(node, values.size() - kept.size(), TOO_MANY_CHANNELS);
      hint(TOO_MANY_CHANNELS);
    }
    if (!kept.isEmpty()) {
      telemetry.read(node, kept, age);
    }
    if (!inFrame) {
      onLateValues.run();
      memory.update(this);
    }
  }

  @Override
  public void onUnreadable(String why) {
    unreadable++;
    hint(why);
    listener.onUnreadable(node.id, why);
  }

  Map<String, Object> describe() {
    Map<String, Object> view = new LinkedHashMap<>();
    view.put("last", HexFormat.of().formatHex(last));
    view.put("unreadable", unreadable);
    if (hint != null) {
      view.put("hint", hint);
      view.put("hint_payload", HexFormat.of().formatHex(hintedAt));
      view.put("read_since", readSinceHint);
    }
    return view;
  }

  private void replaceReader() {
    reader.finish();
    reader = new PayloadReader(node.profile.payload(), scheduler, this);
  }

  private void hint(String text) {
    hint = text;
    hintedAt = last;
    readSinceHint = false;
  }

  private boolean isNamedInSettings(Value value) {
    StockNodeSettings.BatteryInput battery = node.profile.battery();
    return value.declared() != null
        || node.profile.scale().containsKey(value.channel().toLowerCase(Locale.ROOT))
        || (battery != null && battery.input().equalsIgnoreCase(value.channel()));
  }
}
