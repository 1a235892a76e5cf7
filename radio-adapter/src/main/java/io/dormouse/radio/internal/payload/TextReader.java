package io.dormouse.radio.internal.payload;

import io.dormouse.analytics.model.Durations;
import io.dormouse.config.settings.PayloadSettings;
import io.dormouse.radio.time.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads one sender's text: puts its lines together, parses them, and believes the whole ones. */
final class TextReader {
  private static final int MOST_DOUBTED = 4;
  private static final int ITEM_BYTES = 160;
  private static final String FRAGMENT =
      "it looks like a part of a line whose rest was lost, and is believed only if more lines like it follow";
  private static final String UNCLEAR =
      "it cannot be told where its message starts or ends; have the sender end each with a line feed";

  private final PayloadSettings settings;
  private final Scheduler scheduler;
  private final PayloadReader.Listener listener;
  private final LineAssembler assembler = new LineAssembler(this::onLine);
  private final LineShapes shapes = new LineShapes();
  private final ChannelNames names;

  /**
   * The latest lines that looked like parts. They are read after all if their shape proves real.
   */
  private final List<Parsed> doubted = new ArrayList<>();

  private Scheduler.Timer timer = Scheduler.Timer.NONE;
  private @Nullable Duration timerDue;

  /** The gateway may have started in the middle of it, which only the next line can show. */
  private @Nullable Parsed first;

  TextReader(PayloadSettings settings, Scheduler scheduler, PayloadReader.Listener listener) {
    this.settings = settings;
    this.scheduler = scheduler;
    this.listener = listener;
    names = new ChannelNames(settings.fields());
  }

  void read(String frame) {
    assembler.add(frame, scheduler.uptime());
    setTimer();
  }

  void finish() {
    cancel();
    assembler.finish();
    releaseFirst();
  }

  void cancel() {
    timer.cancel();
    timerDue = null;
  }

  int heldBytes() {
    int bytes = assembler.heldBytes() + shapes.heldBytes() + names.heldBytes();
    for (Parsed parsed : doubted) {
      bytes += parsed.heldBytes();
    }
    return first == null ? bytes : bytes + first.heldBytes();
  }

  private void setTimer() {
    Duration due =
        first == null ? assembler.deadline() : first.line().arrivedAt.plus(LineAssembler.PATIENCE);
    // A timer that comes too early sets the next, which costs less than moving it with each frame.
    if (due != null && (timerDue == null || due.compareTo(timerDue) < 0)) {
      timer.cancel();
      timerDue = due;
      timer =
          scheduler.schedule(
              Durations.max(Duration.ZERO, due.minus(scheduler.uptime())), this::expire);
    }
  }

  private void expire() {
    timerDue = null;
    if (first != null
        && first.line().arrivedAt.plus(LineAssembler.PATIENCE).compareTo(scheduler.uptime()) <= 0) {
      releaseFirst();
    }
    assembler.expire(scheduler.uptime());
    setTimer();
  }

  private void onLine(Line line) {
    String raw = line.raw();
    if (isFiller(raw)) {
      return;
    }
    try {
      if (line.end == Line.End.UNCLEAR) {
        throw new UnreadableException(UNCLEAR);
      }
      List<LineItem> items =
          LineParser.parse(TextFrames.decode(raw), settings, !settings.fields().isEmpty());
      if (!TextFrames.isAscii(raw) && LineItem.areWords(items)) {
        throw UnreadableException.binary();
      }
      names.check(items);
      onParsed(new Parsed(line, LineShapes.of(items), items));
    } catch (UnreadableException e) {
      listener.onUnreadable(e.hint());
    }
  }

  private void onParsed(Parsed parsed) {
    Line line = parsed.line();
    boolean json = line.lastVisible() == '}';
    if (line.end == Line.End.MARK && !json) {
      assembler.learn(true);
    } else if (line.end == Line.End.SILENCE) {
      assembler.learn(false);
    }
    if (first == null
        && shapes.isEmpty()
        && line.end == Line.End.MARK
        && !json
        && !line.startSeen) {
      first = parsed;
      return;
    }
    // The one that may be a part of the other is judged by it.
    if (first != null && LineShapes.isTail(first.shape(), parsed.shape())) {
      judge(parsed);
      releaseFirst();
    } else {
      releaseFirst();
      judge(parsed);
    }
  }

  private void releaseFirst() {
    Parsed held = first;
    first = null;
    if (held != null) {
      judge(held);
    }
  }

  private void judge(Parsed parsed) {
    Line line = parsed.line();
    boolean oddStart = ".,;".indexOf(line.raw().charAt(0)) >= 0;
    if (!shapes.admit(line, parsed.shape(), oddStart)) {
      listener.onUnreadable(FRAGMENT);
      if (line.end != Line.End.INTERRUPTION && !oddStart) {
        doubted.add(parsed);
      }
      if (doubted.size() > MOST_DOUBTED) {
        doubted.remove(0);
      }
      return;
    }
    if (shapes.hasStoppedEndingLines()) {
      assembler.learn(false);
    }
    if (!doubted.isEmpty()) {
      doubted.stream()
          .filter(earlier -> earlier.shape().equals(parsed.shape()))
          .forEach(this::give);
      doubted.removeIf(earlier -> earlier.shape().equals(parsed.shape()));
    }
    give(parsed);
  }

  private void give(Parsed parsed) {
    Duration age = scheduler.uptime().minus(parsed.line().arrivedAt);
    names.of(parsed.items()).forEach(values -> listener.onValues(values, age));
  }

  /** What stands between two messages, or underlines one. */
  private static boolean isFiller(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (" \t,;-=*#".indexOf(text.charAt(i)) < 0) {
        return false;
      }
    }
    return true;
  }

  private record Parsed(Line line, List<String> shape, List<LineItem> items) {
    int heldBytes() {
      return line.heldBytes() + LineShapes.bytesOf(shape) + ITEM_BYTES * items.size();
    }
  }
}
