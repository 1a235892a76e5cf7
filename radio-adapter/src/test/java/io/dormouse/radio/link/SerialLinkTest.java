package io.dormouse.radio.link;

import static io.dormouse.radio.Waiting.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fazecast.jSerialComm.SerialPort;
import io.dormouse.config.BadInputException;
import io.dormouse.radio.ByteLink;
import io.dormouse.radio.time.RealScheduler;
import io.dormouse.testbed.Child;
import io.dormouse.testbed.PtyPair;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.Logger;

/** Real jSerialComm on pseudo-terminals. */
class SerialLinkTest {
  private static final SerialOptions OPTIONS = SerialOptions.at(9600);

  private final RealScheduler thread = new RealScheduler("test");
  private final List<ByteLink> links = new ArrayList<>();
  @TempDir Path folder;
  private PtyPair cable;

  @BeforeEach
  void plugIn() {
    cable = new PtyPair(folder);
  }

  @AfterEach
  void closeAll() {
    cable.close(); // First, so that no link sits out the timeout of its read.
    links.forEach(this::close);
    thread.close();
  }

  @ParameterizedTest
  @CsvSource({"9600, false, true", "460800, true, true", "115200, false, false"})
  void passesEveryByteUnchanged(int baud, boolean rtsCts, boolean dtr) {
    End gateway =
        new End(cable.gatewayEnd(), new SerialOptions(baud, rtsCts, dtr)).awaitEvents("up");
    End radio = new End(cable.radioEnd(), OPTIONS).awaitEvents("up");
    byte[] bytes = new byte[50_000];
    new Random(1).nextBytes(bytes);

    thread.execute(() -> gateway.link.write(bytes));

    patiently().until(() -> radio.bytes.size() == bytes.length);
    assertThat(radio.bytes.toByteArray()).isEqualTo(bytes);
  }

  @Test
  void waitsForAnUnpluggedPortWithoutSpinningAndComesBack() {
    End gateway = new End(cable.gatewayEnd(), OPTIONS).awaitEvents("up");
    long reader =
        threads().filter(t -> t.getName().contains("read")).findAny().orElseThrow().getId();
    long cpuNanos = ManagementFactory.getThreadMXBean().getThreadCpuTime(reader);

    cable.close();
    gateway.awaitEvents("up", "has gone", "does not exist: plug the radio in");
    cable = new PtyPair(folder);

    gateway.awaitEvents("up", "has gone", "does not exist", "up");
    assertThat(ManagementFactory.getThreadMXBean().getThreadCpuTime(reader) - cpuNanos)
        .isLessThan(Duration.ofMillis(200).toNanos());
  }

  @Test
  void saysThatAPortIsBusyAndTakesItOnceItsHolderIsKilled() {
    End gateway;
    String port = cable.gatewayEnd().toString();
    try (Child holder =
        Child.start(
            folder.resolve("flock.log"), "flock", port, "sh", "-c", "echo held; exec sleep 60")) {
      holder.awaitOutput("held");
      gateway = new End(cable.gatewayEnd(), OPTIONS).awaitEvents("is busy: stop the program");
    }
    gateway.awaitEvents("is busy", "up");
  }

  @Test
  void saysWhatToDoAboutAForbiddenPort() {
    // The tests may run as root, whom no port refuses.
    assertThat(
            new SerialConnector(new PortLocator("x", folder), OPTIONS).explain("/dev/ttyUSB0", 13))
        .contains("no permission", "dialout");
  }

  @Test
  void saysThatAFileIsNoPort() throws IOException {
    new End(Files.createFile(folder.resolve("notes")), OPTIONS).awaitEvents("is not a serial port");
  }

  @Test
  void closingFreesThePortAndAllThreadsEvenWhileAWriteIsStuck() {
    End first = new End(cable.gatewayEnd(), OPTIONS).awaitEvents("up");
    thread.execute(() -> first.link.write(new byte[1_000_000]));
    patiently()
        .until(
            () ->
                threads().anyMatch(t -> Arrays.toString(t.getStackTrace()).contains("writeBytes")));

    close(first.link);

    assertThat(threads()).isEmpty();
    new End(cable.gatewayEnd(), OPTIONS).awaitEvents("up");
  }

  @Test
  void reopensOnRequest() {
    End gateway = new End(cable.gatewayEnd(), OPTIONS).awaitEvents("up");

    thread.execute(gateway.link::reopen);

    gateway.awaitEvents("up", "up");
  }

  @Test
  void theDriverLoadsInOneClassLoaderAfterAnotherAsInBundleUpgrades() throws Exception {
    List<Object> lingering = new ArrayList<>();
    for (int upgrade = 0; upgrade < 4; upgrade++) {
      try (URLClassLoader bundle = newBundle()) {
        lingering.add(bundle);
        assertThat(listPorts(bundle)).isInstanceOf(Map.class);
      }
    }
    assertThat(System.getProperty("fazecast.jSerialComm.appid")).isNull();
  }

  @Test
  void saysWhatToDoWhenTheDriverCannotBeLoadedFromTheTemporaryFolder() throws Exception {
    Properties before = (Properties) System.getProperties().clone();
    String unusable = Files.createFile(folder.resolve("no-folder")).toString();
    System.setProperty("java.io.tmpdir", unusable);
    System.setProperty("user.home", unusable);
    try (URLClassLoader bundle = newBundle()) {
      assertThatThrownBy(() -> listPorts(bundle))
          .cause()
          .hasMessageContainingAll("noexec", "-Djava.io.tmpdir");
    } finally {
      System.setProperties(before);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "host:2000",
        "tcp://host",
        "tcp://:2000",
        "udp://host:2000",
        "tcp://host:70000",
        "tcp://a b:1"
      })
  void refusesAnAddressThatIsNotTcpHostAndPort(String port) {
    assertThatThrownBy(() -> Links.to(port, OPTIONS, thread))
        .hasMessageContaining("tcp://host:port");
  }

  private static URLClassLoader newBundle() {
    URL[] jars =
        Stream.of(Links.class, SerialPort.class, Logger.class, BadInputException.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    return new URLClassLoader(jars, ClassLoader.getPlatformClassLoader());
  }

  private static Object listPorts(ClassLoader bundle) throws ReflectiveOperationException {
    return bundle.loadClass(Links.class.getName()).getMethod("serialPorts").invoke(null);
  }

  private Stream<Thread> threads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(t -> t.getName().contains(folder.toString()));
  }

  private void close(ByteLink link) {
    thread.call(
        () -> {
          link.close();
          return link;
        });
  }

  /** One open end of the cable. */
  private final class End implements ByteLink.Listener {
    final List<String> events = new CopyOnWriteArrayList<>();
    final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    final ByteLink link;

    End(Path port, SerialOptions options) {
      link = Links.to(port.toString(), options, thread);
      links.add(link);
      thread.execute(() -> link.open(this));
    }

    End awaitEvents(String... parts) {
      patiently().until(() -> events.size() >= parts.length);
      assertThat(events)
          .zipSatisfy(
              List.of(parts),
              (event, part) -> assertThat(event).contains(part.equals("up") ? "<up>" : part));
      return this;
    }

    @Override
    public void onUp() {
      events.add("<up>");
    }

    @Override
    public void onBytes(byte[] chunk) {
      bytes.writeBytes(chunk);
    }

    @Override
    public void onDown(String cause) {
      events.add(cause);
    }
  }
}
