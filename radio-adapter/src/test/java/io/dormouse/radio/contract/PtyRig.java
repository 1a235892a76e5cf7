package io.dormouse.radio.contract;

import static io.dormouse.radio.Waiting.patiently;

import io.dormouse.radio.ByteLink;
import io.dormouse.radio.link.Links;
import io.dormouse.radio.link.SerialOptions;
import io.dormouse.radio.time.RealScheduler;
import io.dormouse.radio.time.Scheduler;
import io.dormouse.testbed.PtyPair;
import java.nio.file.Path;
import java.time.Duration;

/** A real pseudo-terminal with jSerialComm at both ends, in real time. */
final class PtyRig implements Rig {
  private static final SerialOptions OPTIONS = SerialOptions.at(115_200);

  private final RealScheduler scheduler = new RealScheduler("contract");
  private final ScriptedAir air = new ScriptedAir(scheduler);
  private final Make make;
  private final Path folder;
  private final ByteLink link;
  private PtyPair pty;
  private ByteLink radioEnd;
  private Runnable resetButton;

  PtyRig(Make make, Path folder) {
    this.make = make;
    this.folder = folder;
    plugIn();
    link = Links.to(pty.gatewayEnd().toString(), OPTIONS, scheduler);
  }

  @Override
  public Scheduler scheduler() {
    return scheduler;
  }

  @Override
  public ScriptedAir air() {
    return air;
  }

  @Override
  public ByteLink link() {
    return link;
  }

  @Override
  public void run(Runnable task) {
    scheduler.call(
        () -> {
          task.run();
          return true;
        });
  }

  @Override
  public void within(Duration limit, Runnable assertion) {
    patiently().untilAsserted(assertion::run);
  }

  @Override
  public void resetRadio() {
    run(resetButton);
  }

  @Override
  public void noise(byte[] bytes) {
    run(() -> radioEnd.write(bytes));
  }

  @Override
  public void unplug() {
    pty.close();
    run(radioEnd::close);
  }

  @Override
  public void plugIn() {
    pty = new PtyPair(folder);
    radioEnd = Links.to(pty.radioEnd().toString(), OPTIONS, scheduler);
    run(() -> resetButton = make.serve(radioEnd, scheduler, air));
  }

  @Override
  public void close() {
    unplug();
    scheduler.close();
  }
}
