package io.dormouse.radio.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.dormouse.config.BadInputException;
import io.dormouse.radio.contract.Heard;
import io.dormouse.radio.xbee.XBeeCoordinator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PcapFileTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final Instant START = Instant.parse("2026-03-01T12:00:00.123456Z");
  private static final String FRAME = "6198222b1a0000020b3155";

  private @TempDir Path folder;

  private Path file() {
    return folder.resolve("captures/site.pcap");
  }

  private void write(int from, int to, long limitBytes) throws IOException {
    try (RollingPcap pcap = new RollingPcap(file(), limitBytes)) {
      for (int i = from; i < to; i++) {
        pcap.write(new CapturedFrame(START.plusSeconds(3L * i), HEX.parseHex(FRAME), -i, 12));
      }
    }
  }

  private static List<Integer> numbersIn(Path... files) throws IOException {
    List<Integer> numbers = new ArrayList<>();
    for (Path file : files) {
      try (PcapReader reader = PcapReader.open(file)) {
        for (CapturedFrame frame = reader.next(); frame != null; frame = reader.next()) {
          numbers.add(-frame.rssiDbm());
        }
      }
    }
    return numbers;
  }

  private Path hexFile(String hex) throws IOException {
    return Files.write(folder.resolve("foreign.pcap"), HEX.parseHex(hex.replace(" ", "")));
  }

  private static Replay.Summary replay(Path file, Heard heard) {
    Replay replay = new Replay(List.of(file));
    new XBeeCoordinator(replay.link(), replay.scheduler()).start(heard);
    return replay.play();
  }

  @Test
  void keepsTheNewestFramesWithinTheLimit() throws IOException {
    write(0, 1000, 4096);

    Path older = folder.resolve("captures/site.pcap.1");
    assertThat(Files.size(older) + Files.size(file())).isBetween(2048L, 4096L);
    List<Integer> kept = numbersIn(older, file());
    assertThat(kept).isEqualTo(IntStream.range(kept.get(0), 1000).boxed().toList());
  }

  @Test
  void carriesOnBehindThePacketThatAPowerCutTore() throws IOException {
    write(0, 3, 4096);
    byte[] whole = Files.readAllBytes(file());
    Files.write(file(), Arrays.copyOf(whole, whole.length - 5));
    assertThat(replay(file(), new Heard()).damage())
        .singleElement()
        .asString()
        .contains("cut short");

    write(3, 5, 4096);

    assertThat(numbersIn(file())).containsExactly(0, 1, 3, 4);
  }

  @Test
  void leavesAForeignFileWithThePredecessorsNameAlone() throws IOException {
    Files.createDirectories(file().getParent());
    Path other = Files.writeString(folder.resolve("captures/site.pcap.1"), "notes");

    assertThatThrownBy(() -> write(0, 1000, 4096)).hasMessageContaining("not a Dormouse capture");
    assertThat(other).hasContent("notes");
  }

  @Test
  void playsASniffersCaptureWithoutItsAcksRetriesOrOtherNodesTraffic() throws IOException {
    String bigEndianNanosecondsWithFcs = "a1b23c4d 00020004 0000000000000000 0000ffff 000000c3";
    String at = "69a42a40 00000001";
    String uplink = at + "0000000d 0000000d" + FRAME + "abcd";
    String ack = at + "00000005 00000005 021022abcd";
    String betweenNodes = at + "0000000d 0000000d 6198232b1a0500020b3155 abcd";
    Heard heard = new Heard();

    Path file = hexFile(bigEndianNanosecondsWithFcs + uplink + uplink + ack + betweenNodes);

    assertThat(replay(file, heard)).isEqualTo(new Replay.Summary(4, 1, List.of()));
    assertThat(heard.frames).containsExactly("0b02:3155@null");
  }

  @ParameterizedTest
  @CsvSource({
    "'', is not a pcap file",
    "0a0d0d0a1c000000, editcap",
    "d4c3b2a1 02000400 0000000000000000 ffff0000 01000000, link type 1"
  })
  void saysWhyAFileCannotBePlayed(String hex, String cause) throws IOException {
    List<Path> files = List.of(hexFile(hex));

    assertThatThrownBy(() -> new Replay(files))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void readsWhatItCanOfADamagedFile() throws IOException {
    write(0, 10, 4096);
    byte[] whole = Files.readAllBytes(file());
    Random random = new Random(283);
    for (int round = 0; round < 1000; round++) {
      byte[] damaged = whole.clone();
      int at = Pcap.FILE_HEADER_BYTES + random.nextInt(whole.length - Pcap.FILE_HEADER_BYTES);
      damaged[at] = (byte) random.nextInt();
      int frames = 0;
      try (PcapReader reader = PcapReader.open(Files.write(file(), damaged))) {
        while (reader.next() != null) {
          frames++;
        }
        assertThat(
                frames == 10 || reader.damage().isPresent() || reader.wholeBytes() == whole.length)
            .isTrue();
      }
    }
  }
}
