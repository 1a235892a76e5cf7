package io.dormouse.radio.stock;

import io.dormouse.radio.xbee.AtCommand;
import io.dormouse.radio.xbee.AtReply;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * AT commands to the modules of a sleeping mesh, each tried a few times. Those to a node wait until
 * the network is awake. A new value waits on any module for AC.
 */
final class MeshCommands {
  private static final int TRIES = 3;

  /** No parameter is longer than 32 bits; the cap keeps arithmetic on a garbled one in range. */
  private static final long LARGEST = 0xFFFF_FFFFL;

  private final XBeeCoordinator coordinator;
  private final MeshClock clock;
  private final List<Waiting> waiting = new ArrayList<>();

  MeshCommands(XBeeCoordinator coordinator, MeshClock clock) {
    this.coordinator = coordinator;
    this.clock = clock;
  }

  boolean isUp() {
    return coordinator.isUp();
  }

  /** Sends what has waited for the network to wake. */
  void resume() {
    takeWaiting().forEach(command -> command.send().run());
  }

  /** Gives up what waits. It was decided on what a module said before it reset or went away. */
  void abandon() {
    takeWaiting().forEach(command -> command.otherwise().run());
  }

  /** {@code otherwise} runs if there is no answer, although the command may have been run. */
  void ask(MeshMember member, AtCommand command, Consumer<AtReply> then, Runnable otherwise) {
    ask(member, command, 1, then, otherwise);
  }

  /** Sends commands to a node in one go, within one wake, and waits for no answer. */
  void sendTogether(MeshMember member, List<AtCommand> batch, Runnable then) {
    if (member.node.forgotten) {
      then.run();
    } else if (clock.isOpen()) {
      batch.forEach(command -> coordinator.remote(member.id(), command, reply -> {}));
      then.run();
    } else {
      waiting.add(new Waiting(() -> sendTogether(member, batch, then), then));
    }
  }

  /** Reads registers in turn, and leaves out those that the module does not have. */
  void read(
      MeshMember member,
      List<MeshRegister> registers,
      Consumer<Map<MeshRegister, Long>> then,
      Runnable otherwise) {
    read(member, registers, new EnumMap<>(MeshRegister.class), then, otherwise);
  }

  private void read(
      MeshMember member,
      List<MeshRegister> left,
      Map<MeshRegister, Long> values,
      Consumer<Map<MeshRegister, Long>> then,
      Runnable otherwise) {
    if (left.isEmpty()) {
      then.accept(values);
      return;
    }
    ask(
        member,
        AtCommand.of(left.get(0).command()),
        reply -> {
          reply.value().ifPresent(value -> values.put(left.get(0), value & LARGEST));
          read(member, left.subList(1, left.size()), values, then, otherwise);
        },
        otherwise);
  }

  private void ask(
      MeshMember member,
      AtCommand command,
      int attempt,
      Consumer<AtReply> then,
      Runnable otherwise) {
    Consumer<AtReply> outcome =
        reply -> {
          if (reply.status() != AtReply.Status.UNANSWERED) {
            then.accept(reply);
          } else if (attempt == TRIES || !coordinator.isUp()) {
            otherwise.run();
          } else {
            ask(member, command, attempt + 1, then, otherwise);
          }
        };
    if (member.node.forgotten) {
      otherwise.run();
    } else if (member.local && (member.isAlwaysOn() || clock.isOpen())) {
      // AC is the one command that should apply what has been queued.
      if (command.name().equals("AC")) {
        coordinator.local(command, outcome);
      } else {
        coordinator.localQueued(command, outcome);
      }
    } else if (clock.isOpen()) {
      coordinator.remote(member.id(), command, outcome);
    } else {
      waiting.add(new Waiting(() -> ask(member, command, attempt, then, otherwise), otherwise));
    }
  }

  private List<Waiting> takeWaiting() {
    List<Waiting> taken = List.copyOf(waiting);
    waiting.clear();
    return taken;
  }

  private record Waiting(Runnable send, Runnable otherwise) {}
}
