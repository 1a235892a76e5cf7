package io.dormouse.gateway.kura.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.dormouse.analytics.model.NodeId;
import io.dormouse.gateway.journal.Entry;
import io.dormouse.gateway.sink.RefusedException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import org.eclipse.kura.cloudconnection.message.KuraMessage;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CloudSinkTest {
  private static final String PUBLISHER = "cloudconnection.publisher.CloudPublisher";
  private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

  private final FakeKura fake = new FakeKura();
  private final FakePublisher kura = new FakePublisher();
  private Duration uptime = Duration.ZERO;
  private final CloudSink sink =
      new CloudSink(fake.registry, "(kura.service.pid=cloud)", "plant-1", () -> uptime);

  @BeforeEach
  void connect() throws IOException {
    fake.join();
    fake.services.put(PUBLISHER, kura);
    assertThat(sink.connect()).isTrue();
  }

  @Test
  void aMessageHasItsOriginAndMqttsEntryId() throws Exception {
    kura.goOnline();
    send(7);

    KuraMessage message = kura.delivered().get(0);
    assertThat(message.properties())
        .isEqualTo(Map.of("gateway", "plant-1", "node", "002a", "series", "reading"));
    assertThat(message.payload().time).isEqualTo(START);
    assertThat(message.payload().metrics)
        .containsAllEntriesOf(Map.of("node", "002a", "channel", "adc1", "value", 7))
        .containsEntry("entry_id", "1893456000000000007");
  }

  @Test
  void anEntryIsAcknowledgedOnceItAndAllBeforeItAreConfirmed() throws Exception {
    send(1, 2, 3);
    assertThat(sink.unacknowledged()).isEqualTo(3);
    kura.deliver(2);
    assertThat(sink.unacknowledged()).isEqualTo(3);
    kura.deliver(1);
    assertThat(sink.unacknowledged()).isEqualTo(1);
    assertThat(kura.queued("value")).containsExactly(3);
    assertThat(sink.isUnconfirmable()).isFalse();
  }

  @Test
  void aConfirmationCountsThatComesBeforePublishReturns() throws Exception {
    kura.goOnline();
    send(1);

    assertThat(sink.unacknowledged()).isZero();
  }

  @Test
  void anotherApplicationsConfirmationCountsForNothing() throws Exception {
    kura.confirm(1);
    send(1);
    kura.confirm(2);

    assertThat(sink.unacknowledged()).isEqualTo(1);
  }

  @Test
  void onlyTenMessagesWaitInKura() throws Exception {
    send(1, 2, 3, 4, 5, 6, 7, 8, 9, 10);
    FutureTask<Boolean> eleventh =
        new FutureTask<>(
            () -> {
              send(11);
              return true;
            });
    Thread pump = new Thread(eleventh);
    pump.start();
    await().until(() -> pump.getState() == Thread.State.TIMED_WAITING);
    assertThat(kura.queued("value")).hasSize(10);

    kura.deliver(1);
    eleventh.get();
    assertThat(kura.queued("value")).hasSize(10).endsWith(11);
  }

  @Test
  void aMessageThatWasOvertakenIsRepeatedOnce() throws Exception {
    send(1, 2, 3);
    kura.drop(1);
    kura.deliver(2);
    sink.unacknowledged();
    assertThat(kura.queued("value")).containsExactly(3);

    pass(Duration.ofSeconds(30));
    assertThat(kura.queued("value")).containsExactly(3, 1);
    kura.goOnline();
    assertThat(sink.unacknowledged()).isZero();
  }

  @Test
  void theRepeatDoesNotWaitForLaterMessagesToCease() throws Exception {
    send(1);
    kura.drop(1);
    kura.goOnline();
    for (int value = 2; value <= 5; value++) {
      uptime = uptime.plusSeconds(1);
      send(value);
      sink.unacknowledged();
    }

    assertThat(delivered()).containsExactly(2, 3, 1, 4, 5);
  }

  @Test
  void aLostStoreCostsNothingThoughItsIdsComeAgain() throws Exception {
    send(1, 2, 3);
    kura.loseStore();
    kura.goOnline();
    send(4);
    assertThat(sink.unacknowledged()).isEqualTo(4);

    pass(Duration.ofSeconds(10));
    assertThat(sink.unacknowledged()).isZero();
    assertThat(delivered()).containsExactly(4, 1, 2, 3);
  }

  @Test
  void aLostStoreIsNoticedWithoutNewEntries() throws Exception {
    send(1, 2, 3);
    kura.loseStore();
    kura.goOnline();

    pass(Duration.ofMinutes(2));
    assertThat(delivered()).containsExactly(1, 2, 3);
  }

  @Test
  void anOutageIsReportedAndAddsAboutOneMessageAnHourToKurasStore() throws Exception {
    send(1, 2, 3);
    pass(Duration.ofDays(1));
    assertThatThrownBy(() -> send(1))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("is its cloud connection up?");
    assertThat(kura.queued("value")).hasSizeBetween(24, 33);

    kura.goOnline();
    List<Object> delivered = delivered();
    send(1, 2, 3);
    assertThat(sink.unacknowledged()).isZero();
    assertThat(delivered()).isEqualTo(delivered).containsOnlyOnce(2, 3);
  }

  @Test
  void anAlertThatOvertakesAfterAFailureWaitsForItsOwnConfirmation() throws Exception {
    send(1);
    kura.refuse("Store capacity exceeded");
    assertThatThrownBy(() -> send(2))
        .isExactlyInstanceOf(IOException.class)
        .hasMessageContaining("Store capacity exceeded");

    kura.refuse("");
    send(99, 1, 2);
    assertThat(kura.queued("value")).containsExactly(1, 99, 2);
    kura.deliver(1);
    assertThat(sink.unacknowledged()).isEqualTo(3);
  }

  @Test
  void anEntryThatIsTooLargeIsRefusedAndAcknowledgesNoOther() throws Exception {
    send(1);
    kura.refuse("Payload size exceeds configured limit");

    assertThatThrownBy(() -> send(2)).isInstanceOf(RefusedException.class);
    assertThat(sink.unacknowledged()).isEqualTo(1);
    kura.deliver(1);
    assertThat(sink.unacknowledged()).isZero();
  }

  @Test
  void aNewPublisherGetsAllThatTheOldOneHasNotConfirmed() throws Exception {
    send(1);
    fake.services.remove(PUBLISHER);
    assertThatThrownBy(sink::unacknowledged).hasMessageContaining("has gone");
    assertThatThrownBy(sink::connect).hasMessageContaining("no cloud publisher");
    assertThat(kura.listeners()).isZero();

    FakePublisher next = new FakePublisher();
    fake.services.put(PUBLISHER, next);
    assertThat(sink.connect()).isTrue();
    assertThat(sink.connect()).isFalse();
    send(1);
    kura.deliver(1);
    assertThat(next.queued("value")).containsExactly(1);
    assertThat(sink.unacknowledged()).isEqualTo(1);
  }

  @Test
  void qosZeroIsAcknowledgedAtOnceAndSaidToBeUnconfirmable() throws Exception {
    kura.setQos(0);
    send(1);
    assertThat(sink.unacknowledged()).isZero();
    assertThat(sink.isUnconfirmable()).isTrue();

    kura.setQos(1);
    send(2);
    assertThat(sink.unacknowledged()).isEqualTo(1);
    assertThat(sink.isUnconfirmable()).isFalse();
  }

  @Test
  void anEclipseIotTopicWithPlaceholdersIsNotWaitedFor() throws Exception {
    fake.serviceProperties.put("semantic.topic", "sensors/$node");
    send(1);

    assertThat(sink.unacknowledged()).isZero();
    assertThat(sink.isUnconfirmable()).isTrue();
  }

  @Test
  void closingTakesTheListenerAwayForGood() {
    assertThat(kura.listeners()).isEqualTo(1);
    sink.close();

    assertThatThrownBy(sink::connect).isInstanceOf(IOException.class);
    assertThat(kura.listeners()).isZero();
  }

  private void send(int... values) throws IOException, InterruptedException {
    for (int value : values) {
      sink.send(
          List.of(
              new Entry(
                  Entry.Kind.READING,
                  START.plusNanos(value),
                  NodeId.ofShort(42),
                  Map.of("channel", "adc1"),
                  Map.of("value", value),
                  false)));
    }
  }

  /** Asks every five seconds, as the sink's thread does whether or not it is failing. */
  private void pass(Duration time) {
    for (Duration end = uptime.plus(time); uptime.compareTo(end) < 0; ) {
      uptime = uptime.plusSeconds(5);
      try {
        sink.unacknowledged();
      } catch (IOException stalled) {
        assertThat(stalled).hasMessageContaining("confirmed no message");
      }
    }
  }

  private List<Object> delivered() {
    return kura.delivered().stream().map(each -> each.payload().metrics.get("value")).toList();
  }
}
