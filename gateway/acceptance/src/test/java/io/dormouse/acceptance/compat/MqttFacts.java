package io.dormouse.acceptance.compat;

import io.dormouse.testbed.Mosquitto.Message;
import java.util.Collection;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.stream.Collectors;

/** The topics on which a gateway has published: whether each is retained, and what it holds. */
final class MqttFacts {
  private static final String END = "test/end-of-retained";

  private MqttFacts() {}

  static Facts of(Site site) {
    List<Message> retained = retained(site);
    Set<String> retainedTopics =
        retained.stream().map(MqttFacts::topic).collect(Collectors.toSet());
    Facts facts = new Facts();
    note(facts, retained, " is retained");
    // Which of a retained topic's passing values went out is a matter of timing.
    note(
        facts,
        site.messages.stream()
            .filter(message -> !retainedTopics.contains(topic(message)))
            .filter(message -> !message.payload().isEmpty() && !isOurs(message))
            .toList(),
        " is not retained");
    return facts;
  }

  /** A broker marks as retained only what it had before the subscription, and sends that first. */
  private static List<Message> retained(Site site) {
    Queue<Message> late = site.broker.subscribe("#");
    site.broker.publish(END, "end", false);
    site.await(
        "the broker has sent all that it retains",
        () -> late.stream().anyMatch(message -> message.topic().equals(END)));
    return late.stream().filter(Message::retained).toList();
  }

  private static void note(Facts facts, Collection<Message> messages, String retention) {
    for (Message message : messages) {
      String subject = "MQTT " + topic(message);
      facts.add(subject + retention);
      facts.add(subject + " has QoS " + message.qos());
      if (message.payload().startsWith("{")) {
        facts.addShape(subject, message.json());
      } else {
        facts.add(subject + " holds " + message.payload());
      }
    }
  }

  private static boolean isOurs(Message message) {
    return message.topic().matches(END + "|.*/(request/.*|node/\\w+/set)|dormouse/fleet/.*");
  }

  private static String topic(Message message) {
    return message.topic().replaceAll("(?<=[/_])0\\p{XDigit}{3}(?=/)", "<id>");
  }
}
