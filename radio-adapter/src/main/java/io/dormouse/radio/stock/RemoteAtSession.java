package io.dormouse.radio.stock;

import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.xbee.AtCommand;
import io.dormouse.radio.xbee.AtReply;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.time.Duration;
import java.util.Iterator;
import java.util.Map;
import java.util.function.Consumer;

/** Remote AT commands to one node, one at a time, each tried a few times. */
final class RemoteAtSession {
  private static final int TRIES = 3;
  private static final Duration PAUSE = Duration.ofMillis(500);

  private final StockNode node;
  private final XBeeCoordinator coordinator;
  private final Scheduler scheduler;
  private final Duration directWindow;
  private final Runnable onSilence;
  private boolean answered;

  /** {@code onSilence} runs, and nothing more, if a command that matters goes unanswered. */
  RemoteAtSession(
      StockNode node,
      XBeeCoordinator coordinator,
      Scheduler scheduler,
      Duration directWindow,
      Runnable onSilence) {
    this.node = node;
    this.coordinator = coordinator;
    this.scheduler = scheduler;
    this.directWindow = directWindow;
    this.onSilence = onSilence;
  }

  /** Reads parameters into the node's answers. */
  void read(Iterator<AtParameter> parameters, Runnable then) {
    if (!parameters.hasNext()) {
      then.run();
      return;
    }
    AtParameter parameter = parameters.next();
    ask(
        AtCommand.of(parameter.command()),
        1,
        reply -> {
          node.atValues.put(parameter, reply.value());
          read(parameters, then);
        },
        parameter.isEssential() ? onSilence : then);
  }

  /** Queues values on the node, and then applies them together. */
  void write(
      Iterator<Map.Entry<AtParameter, Long>> values,
      Consumer<AtParameter> onRefused,
      Runnable then) {
    if (!values.hasNext()) {
      ask(AtCommand.of("AC"), 1, reply -> then.run(), onSilence);
      return;
    }
    Map.Entry<AtParameter, Long> value = values.next();
    ask(
        AtCommand.set(value.getKey().command(), value.getValue()),
        1,
        reply -> {
          if (reply.status() == AtReply.Status.REFUSED) {
            onRefused.accept(value.getKey());
          }
          write(values, onRefused, then);
        },
        onSilence);
  }

  private void ask(AtCommand command, int attempt, Consumer<AtReply> then, Runnable otherwise) {
    if (node.forgotten) {
      onSilence.run();
      return;
    }
    coordinator.remote(
        node.id,
        command,
        reply -> {
          if (reply.status() != AtReply.Status.UNANSWERED) {
            answered = true;
            then.accept(reply);
          } else if (attempt == (answered ? TRIES : TRIES - 1) || !coordinator.isUp()) {
            otherwise.run();
          } else {
            // By then the coordinator has stopped taking the node to be awake, and will hold.
            scheduler.schedule(
                directWindow.plus(PAUSE), () -> ask(command, attempt + 1, then, otherwise));
          }
        });
  }
}
