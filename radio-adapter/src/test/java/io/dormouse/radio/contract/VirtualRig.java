package io.dormouse.radio.contract;

import io.dormouse.radio.ByteLink;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.radio.time.VirtualScheduler;
import java.time.Duration;

/** A cable in memory, in virtual time. */
final class VirtualRig implements Rig {
  private final VirtualScheduler time = new VirtualScheduler();
  private final FaultyCable cable = new FaultyCable(time);
  private final ScriptedAir air = new ScriptedAir(time);
  private final Runnable resetButton;

  VirtualRig(Make make) {
    resetButton = make.serve(cable.radioEnd(), time, air);
  }

  @Override
  public Scheduler scheduler() {
    return time;
  }

  @Override
  public ScriptedAir air() {
    return air;
  }

  @Override
  public ByteLink link() {
    return cable.hostEnd();
  }

  @Override
  public void run(Runnable task) {
    task.run();
  }

  @Override
  public void within(Duration limit, Runnable assertion) {
    time.advance(limit);
    assertion.run();
  }

  @Override
  public void resetRadio() {
    resetButton.run();
  }

  @Override
  public void noise(byte[] bytes) {
    cable.radioEnd().write(bytes);
  }

  @Override
  public void unplug() {
    cable.unplug();
  }

  @Override
  public void plugIn() {
    resetButton.run();
    cable.plugIn();
  }

  @Override
  public void close() {}
}
