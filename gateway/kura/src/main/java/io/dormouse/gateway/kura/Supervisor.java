package io.dormouse.gateway.kura;

import io.dormouse.gateway.Gateway;
import io.dormouse.gateway.kura.host.Kura;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.ops.Operation;
import io.dormouse.gateway.sink.Sink;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a gateway running on the latest settings that were good. One thread calls it, as often as
 * it likes: settings that it has seen already change nothing.
 */
final class Supervisor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Supervisor.class);
  private static final Audit.Caller SELF = new Audit.Caller("dormouse", "osgi");

  private final Kura kura;
  private final Form form = new Form();
  private @Nullable Running running;
  private @Nullable Submission tried;
  private @Nullable String refusal;
  private boolean toldOfWait;
  private int nodesLogged;

  private record Running(Gateway gateway, Setup setup) {}

  Supervisor(Kura kura) {
    this.kura = kura;
  }

  /** Whatever becomes of Kura's services or the settings, a running gateway feeds the watchdog. */
  void review(Map<String, String> fields) {
    Path home = home().orElse(null);
    if (home != null) {
      try {
        consider(fields, home);
      } catch (RuntimeException | LinkageError e) {
        refuse(e, home);
      }
    }
    kura.tendWatchdog(running != null && running.setup().watchdog());
    if (running != null) {
      logGrowth(running.gateway());
    }
  }

  private Optional<Path> home() {
    Optional<Path> home = kura.dataDirectory().map(folder -> folder.resolve("dormouse"));
    if (home.isEmpty() && !toldOfWait) {
      toldOfWait = true;
      LOG.info("Dormouse is waiting for Kura's SystemService and CryptoService");
    }
    return home;
  }

  /**
   * Without a console or a server, the log is the only sign of life. It speaks ever more rarely.
   */
  private void logGrowth(Gateway gateway) {
    try {
      Object status = gateway.operations().perform(Operation.STATUS, Map.of(), SELF);
      if (status instanceof Map<?, ?> fields
          && fields.get("nodes") instanceof Integer nodes
          && nodes > nodesLogged * 5 / 4) {
        nodesLogged = nodes;
        LOG.info(
            "Dormouse has heard {} node(s), and runs the policy {} in {} mode",
            nodes,
            fields.get("policy"),
            fields.get("mode"));
      }
    } catch (RuntimeException e) {
      LOG.debug("The gateway did not give its status", e);
    }
  }

  private void consider(Map<String, String> fields, Path home) {
    Submission before = tried;
    // If the file cannot be read, whatever is read next has to count as new.
    tried = null;
    Submission submission = Submission.of(fields, home);
    tried = submission;
    boolean failedToStart = running == null && refusal != null;
    if (submission.equals(before) && !failedToStart) {
      return;
    }
    Optional<Setup> setup = form.read(submission, home, kura::decrypt);
    if (setup.isPresent()) {
      run(setup.get());
      submission.keepAsLastGood(home);
    } else {
      // A start may bring no settings at first, and only an operator's choice ends the old ones.
      if (running != null) {
        Submission.forgetLastGood(home);
      }
      stop();
      LOG.info(
          "Dormouse is idle until it has a radio: set {} (simulated needs no hardware), or name a"
              + " settings file in {}",
          Form.RADIO_TYPE,
          Form.SETTINGS_FILE);
    }
    refusal = null;
  }

  private void run(Setup setup) {
    Running now = running;
    if (now != null && now.setup().canChangeLiveTo(setup)) {
      now.gateway().reconfigure(setup.settings());
      running = new Running(now.gateway(), setup);
      return;
    }
    stop();
    String publisher = setup.cloudPublisher();
    Map<String, Sink> sinks =
        publisher == null
            ? Map.of()
            : Map.of("kura-cloud", kura.cloudSink(publisher, setup.settings().gateway().id()));
    running =
        new Running(
            Gateway.start(setup.settings(), new Gateway.Extras(sinks, kura::checkIn)), setup);
    LOG.info("Dormouse is running, with its state in {}", setup.settings().dataDir());
  }

  private void refuse(Throwable cause, Path home) {
    String why = cause.getMessage() == null ? cause.toString() : cause.getMessage();
    boolean isNews = !why.equals(refusal);
    refusal = why;
    if (isNews) {
      LOG.error("Dormouse refuses these settings:\n{}", why);
      LOG.debug("The refusal came from", cause);
    }
    // Kura saves refused settings too, so they are what a restart brings.
    boolean resumed = running == null && resumeLastGood(home);
    if (running != null && (isNews || resumed)) {
      running.gateway().refused(why);
      LOG.warn("Dormouse carries on with the last good settings");
    }
  }

  private boolean resumeLastGood(Path home) {
    try {
      Submission.lastGood(home)
          .filter(good -> !good.equals(tried))
          .flatMap(good -> form.read(good, home, kura::decrypt))
          .ifPresent(this::run);
    } catch (RuntimeException | LinkageError e) {
      LOG.debug("The last good settings fail too", e);
    }
    return running != null;
  }

  private void stop() {
    // Closing may take a while, and no check-in comes meanwhile.
    kura.tendWatchdog(false);
    Running stopping = running;
    running = null;
    nodesLogged = 0;
    if (stopping != null) {
      stopping.gateway().close();
      LOG.info("Dormouse has stopped");
    }
  }

  @Override
  public void close() {
    try (kura) {
      stop();
    }
  }
}
