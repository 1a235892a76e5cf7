package io.dormouse.radio.xbee;

import io.dormouse.radio.ByteLink;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** A line whose far end is the test. */
final class ScriptedLine implements ByteLink {
  final List<byte[]> written = new ArrayList<>();
  Consumer<byte[]> farEnd = bytes -> {};
  int reopenings;
  private Listener listener;

  void feed(byte[] bytes) {
    listener.onBytes(bytes);
  }

  @Override
  public String name() {
    return "/dev/ttyUSB0";
  }

  @Override
  public void open(Listener listener) {
    this.listener = listener;
    listener.onUp();
  }

  @Override
  public void write(byte[] bytes) {
    written.add(bytes);
    farEnd.accept(bytes);
  }

  @Override
  public void reopen() {
    reopenings++;
  }

  @Override
  public void close() {}
}
