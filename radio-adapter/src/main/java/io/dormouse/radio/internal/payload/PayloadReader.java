package io.dormouse.radio.internal.payload;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.dormouse.config.settings.PayloadSettings;
import io.dormouse.config.settings.PayloadSettings.Format;
import io.dormouse.config.settings.PayloadSettings.Layout;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** Reads the payloads of one node, in the order in which they came. */
public final class PayloadReader {
  /** How long after its last frame a node's text may still give readings. */
  public static final Duration LONGEST_WAIT = LineAssembler.FIRST_PATIENCE;

  /** A delimiter, a length below 256, and the type of a request to send or of a command. */
  private static final Pattern API_FRAME =
      Pattern.compile("(?s)~\\x00(\\x7D.|.)([\\x00\\x01\\x08\\x09\\x10\\x11\\x17]|\\x7D1).{3,}");

  private static final Pattern LINE_ENDS = Pattern.compile("[\\x00\\r\\n]+");

  private final PayloadSettings settings;
  private final Listener listener;
  private final TextReader text;
  private int binaryLength;
  private boolean sendsText;

  public PayloadReader(PayloadSettings settings, Scheduler scheduler, Listener listener) {
    this.settings = settings;
    this.listener = listener;
    text = new TextReader(settings, scheduler, listener);
  }

  public PayloadSettings settings() {
    return settings;
  }

  public void read(byte[] payload) {
    if (payload.length == 0) {
      return;
    }
    try {
      for (Layout layout : settings.layouts()) {
        if (layout.startsWith().starts(payload)) {
          read(payload, layout);
          return;
        }
      }
      readOrdinary(payload);
    } catch (UnreadableException e) {
      listener.onUnreadable(
          API_FRAME.matcher(new String(payload, ISO_8859_1)).matches()
              ? "it is an API frame, so the sender's AP is wrong: its sketch writes frames to a module in transparent mode. Set AP on that module to the 1 or 2 that the sketch expects"
              : e.hint());
    }
  }

  /** Reads what is still held, as far as it is surely whole. */
  public void finish() {
    text.finish();
  }

  /** Roughly how much heap it needs for what the node has sent. */
  public int heldBytes() {
    return text.heldBytes();
  }

  /** Drops what is still held. */
  public void cancel() {
    text.cancel();
  }

  private void readOrdinary(byte[] payload) {
    Format format = settings.format();
    if (!settings.layouts().isEmpty()
        && settings.fields().isEmpty()
        && (format == Format.TEXT || format == Format.BINARY)) {
      throw new UnreadableException(
          "it starts like none of payload.layouts; add one for it, with no fields to pass it over");
    }
    switch (format) {
      case AUTO -> text.read(unlessBinary(payload));
      case TEXT -> text.read(TextFrames.textOf(payload));
      case BINARY -> give(PackedFields.read(payload, settings.fields(), 0, false));
      case LPP -> give(CayenneLpp.read(payload, 0));
      case NONE -> {}
    }
  }

  /** Packed numbers are printable now and then, but have the length of those that were not. */
  private String unlessBinary(byte[] payload) {
    try {
      String frame = TextFrames.textOf(payload);
      if (payload.length == binaryLength
          && !frame.matches("(?s).*(\\r\\n|\\p{Alpha} ?[:=] ?-?\\d).*")
          && payload.length <= Long.BYTES) {
        throw UnreadableException.binary();
      }
      if (!sendsText && frame.matches("[\\x00\\r\\n]+") && !frame.matches("(\\r?\\n)+")) {
        throw UnreadableException.binary();
      }
      sendsText |= !frame.isBlank();
      return frame;
    } catch (UnreadableException binary) {
      binaryLength = payload.length;
      // The field protocol starts with this byte, and a relay may not yet have named itself.
      throw payload[0] == '1'
          ? new UnreadableException(
              binary.hint() + ". If the node runs the Dormouse agent, check security.site-key")
          : binary;
    }
  }

  private void read(byte[] payload, Layout layout) {
    Format format = layout.formatWithin(settings.format());
    if (format == Format.NONE || (format == Format.BINARY && layout.fields().isEmpty())) {
      return;
    }
    if (payload.length <= layout.skip()
        || (layout.endsWith() != null && !layout.endsWith().ends(payload))) {
      throw new UnreadableException("it starts like one of payload.layouts, but is cut short");
    }
    switch (format) {
      case BINARY -> give(PackedFields.read(payload, layout.fields(), layout.skip(), true));
      case LPP -> give(CayenneLpp.read(payload, layout.skip()));
      default -> {
        String frame =
            TextFrames.textOf(Arrays.copyOfRange(payload, layout.skip(), payload.length));
        String line = LINE_ENDS.matcher(TextFrames.decode(frame)).replaceAll(" ");
        List<LineItem> items = LineParser.parse(line.strip(), settings, true);
        ChannelNames names = new ChannelNames(layout.fields());
        names.check(items);
        names.of(items).forEach(this::give);
      }
    }
  }

  private void give(List<Value> values) {
    listener.onValues(values, Duration.ZERO);
  }

  /** Takes what the payloads hold. */
  public interface Listener {
    /** The values of one moment, which may be none. A failed sensor's is NaN. */
    void onValues(List<Value> values, Duration age);

    /** A payload or a line gave nothing. The hint says why, of "it". */
    void onUnreadable(String hint);
  }
}
