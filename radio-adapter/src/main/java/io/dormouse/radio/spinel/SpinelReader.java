package io.dormouse.radio.spinel;

import java.util.function.Consumer;

/** Turns one direction of a serial line into Spinel frames. */
final class SpinelReader implements Hdlc.Listener {
  private final Hdlc hdlc = new Hdlc(this);
  private final Consumer<SpinelFrame> frames;
  private final Consumer<String> text;
  private final Consumer<String> damage;

  /**
   * Makes a reader.
   *
   * @param frames may throw an {@link IllegalArgumentException} for a value that makes no sense,
   *     which counts as damage
   */
  SpinelReader(Consumer<SpinelFrame> frames, Consumer<String> text, Consumer<String> damage) {
    this.frames = frames;
    this.text = text;
    this.damage = damage;
  }

  void read(byte[] bytes) {
    hdlc.read(bytes);
  }

  /** The line has ended, perhaps in the middle of a frame. */
  void end() {
    hdlc.endFrame();
  }

  @Override
  public void onFrame(byte[] frame) {
    try {
      frames.accept(SpinelFrame.decode(frame));
    } catch (IllegalArgumentException e) {
      damage.accept(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public void onText(String line) {
    text.accept(line);
  }

  @Override
  public void onDamaged(String cause) {
    damage.accept(cause);
  }
}
