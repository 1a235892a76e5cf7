package io.dormouse.radio.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against a made-up /dev and /sys, laid out as Linux lays out USB serial adapters. */
class PortLocatorTest {
  @TempDir Path root;
  private PortLocator locator;

  @Test
  void followsAnAdapterThatSwapsNamesWithAnother() throws IOException {
    openedOn("1-1", "A50285BI");
    unplug("ttyUSB0");

    plug("ttyUSB0", "1-1", "DN04ZXYZ");
    plug("ttyUSB1", "1-2", "A50285BI");

    assertThat(locator.find()).endsWith("ttyUSB1");
  }

  @Test
  void neverOpensAnotherDeviceThatTookTheName() throws IOException {
    openedOn("1-1", "A50285BI");
    unplug("ttyUSB0");
    assertThatThrownBy(locator::find).hasMessageContaining("does not exist");

    plug("ttyUSB0", "1-1", "DN04ZXYZ");

    assertThatThrownBy(locator::find).hasMessageContaining("is now another device");
  }

  @Test
  void knowsAnAdapterWithoutARealSerialNumberByItsSocket() throws IOException {
    openedOn("1-1", "0001");
    unplug("ttyUSB0");
    plug("ttyUSB1", "1-2", "0001");
    assertThatThrownBy(locator::find).hasMessageContaining("does not exist");

    plug("ttyUSB2", "1-1", "0001");

    assertThat(locator.find()).endsWith("ttyUSB2");
  }

  @Test
  void doesNotMistakeACloneWithTheSameSerialNumberForItsAdapter() throws IOException {
    plug("ttyUSB1", "1-2", "A50285BI");
    openedOn("1-1", "A50285BI");

    unplug("ttyUSB0");

    assertThatThrownBy(locator::find).hasMessageContaining("does not exist");
  }

  private void openedOn(String socket, String serial) throws IOException {
    plug("ttyUSB0", socket, serial);
    locator = new PortLocator(root.resolve("dev/ttyUSB0").toString(), root.resolve("tty"));
    locator.remember(locator.find());
  }

  private void plug(String name, String socket, String serial) throws IOException {
    Path usb = root.resolve("devices").resolve(socket);
    Path tty = Files.createDirectories(usb.resolve(socket + ":1.0").resolve(name));
    Files.writeString(usb.resolve("idVendor"), "0403\n");
    Files.writeString(usb.resolve("idProduct"), "6001\n");
    Files.writeString(usb.resolve("serial"), serial + "\n");
    Files.writeString(tty.resolveSibling("bInterfaceNumber"), "00\n");
    Path entry = Files.createDirectories(root.resolve("tty").resolve(name));
    Files.createSymbolicLink(entry.resolve("device"), tty);
    Files.createFile(Files.createDirectories(root.resolve("dev")).resolve(name));
  }

  private void unplug(String name) throws IOException {
    Files.delete(root.resolve("tty").resolve(name).resolve("device"));
    Files.delete(root.resolve("dev").resolve(name));
  }
}
