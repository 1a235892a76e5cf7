package io.dormouse.gateway.kura;

import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.Gateway;
import io.dormouse.gateway.internal.running.Threads;
import io.dormouse.gateway.kura.host.Kura;
import io.dormouse.gateway.loop.Audit;
import io.dormouse.gateway.ops.Operation;
import io.dormouse.gateway.sink.Sink;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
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
  private static final String CLOUD_SINK = "kura-cloud";

  private final Kura kura;
  private final Path lastingFolder;
  private final Threads threads;
  private final Form form = new Form();
  private @Nullable Running running;
  private @Nullable Submission tried;
  private @Nullable String refusal;
  private boolean toldOfWait;
  private int nodesLogged;
  private volatile boolean stateAtRisk;

  private record Running(Gateway gateway, Setup setup, Path dataDir) {}

  /**
   * Starts nothing until the first review.
   *
   * @param lastingFolder where state belongs under Kura
   * @param threads the owner of the calling thread, whose deaths show in health
   */
  Supervisor(Kura kura, Path lastingFolder, Threads threads) {
    this.kura = kura;
    this.lastingFolder = lastingFolder;
    this.threads = threads;
  }

  /** Whatever becomes of Kura's services or the settings, a running gateway feeds the watchdog. */
  void review(Map<String, String> fields) {
    try {
      stateFolder().ifPresent(state -> considerOrRefuse(fields, state));
    } finally {
      kura.tendWatchdog(running != null && running.setup().watchdog());
    }
    if (running != null) {
      logGrowth(running.gateway());
    }
  }

  /** For any thread. */
  private List<String> problems() {
    List<String> problems = new ArrayList<>();
    if (stateAtRisk) {
      problems.add("an upgrade of Kura would delete the state");
    }
    if (kura.cannotConfirmDelivery()) {
      problems.add(CLOUD_SINK + " cannot confirm delivery");
    }
    threads.restarted().forEach(thread -> problems.add("thread " + thread + " died"));
    return problems;
  }

  private Optional<StateFolder> stateFolder() {
    Optional<StateFolder> state =
        kura.dataDirectory()
            .map(
                folder ->
                    kura.isPresent()
                        ? StateFolder.underKura(folder, lastingFolder)
                        : StateFolder.within(folder));
    if (state.isEmpty() && !toldOfWait) {
      toldOfWait = true;
      LOG.info("Dormouse is waiting for Kura's SystemService and CryptoService");
    }
    return state;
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

  private void considerOrRefuse(Map<String, String> fields, StateFolder state) {
    try {
      consider(fields, state);
    } catch (RuntimeException | LinkageError e) {
      refuse(e, state);
    } catch (Error e) {
      // A lack of memory, say, is no verdict on the settings, so the next review tries them again.
      tried = null;
      throw e;
    }
  }

  private void consider(Map<String, String> fields, StateFolder state) {
    Submission before = tried;
    // If the file cannot be read, whatever is read next has to count as new.
    tried = null;
    Submission submission = Submission.of(fields, state.home());
    tried = submission;
    boolean failedToStart = running == null && refusal != null;
    if (submission.equals(before) && !failedToStart) {
      return;
    }
    Optional<Setup> setup = read(submission, state);
    if (setup.isPresent()) {
      run(submission, setup.get(), state);
    } else {
      // A start may bring no settings at first, and only an operator's choice ends the old ones.
      if (running != null) {
        state.lastGoodSettings().forget();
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

  private Optional<Setup> read(Submission submission, StateFolder state) {
    return form.read(submission, state.home(), kura::decrypt);
  }

  private void run(Submission submission, Setup setup, StateFolder state) {
    Function<Path, Settings> keptIn =
        folder ->
            setup.namesDataDir()
                ? setup.settings()
                : read(submission.withDataDir(folder), state).orElseThrow().settings();
    Running now = running;
    if (now != null && now.setup().canChangeLiveTo(setup)) {
      now.gateway().reconfigure(keptIn.apply(now.dataDir()));
      running = new Running(now.gateway(), setup, now.dataDir());
    } else {
      stop();
      Path dataDir = setup.namesDataDir() ? setup.settings().dataDir() : state.settle();
      start(setup, keptIn.apply(dataDir), state);
    }
    state.lastGoodSettings().keep(submission);
  }

  private void start(Setup setup, Settings settings, StateFolder state) {
    String publisher = setup.cloudPublisher();
    Map<String, Sink> sinks =
        publisher == null
            ? Map.of()
            : Map.of(CLOUD_SINK, kura.cloudSink(publisher, settings.gateway().id()));
    stateAtRisk = state.isDeletedByUpgrade(settings.dataDir());
    Gateway gateway =
        Gateway.start(settings, new Gateway.Extras(sinks, kura::checkIn, this::problems));
    running = new Running(gateway, setup, settings.dataDir());
    if (stateAtRisk) {
      LOG.warn(
          "An upgrade of Kura would delete {}. Set {} to a folder outside Kura's, and move"
              + " the files there.",
          settings.dataDir(),
          Form.DATA_DIR);
    }
    LOG.info("Dormouse is running, with its state in {}", settings.dataDir());
  }

  private void refuse(Throwable cause, StateFolder state) {
    String why = cause.getMessage() == null ? cause.toString() : cause.getMessage();
    boolean isNews = !why.equals(refusal);
    refusal = why;
    if (isNews) {
      LOG.error("Dormouse refuses these settings:\n{}", why);
      LOG.debug("The refusal came from", cause);
    }
    // Kura saves refused settings too, so they are what a restart brings.
    boolean resumed = running == null && resumeLastGood(state);
    if (running != null && (isNews || resumed)) {
      running.gateway().refused(why);
      LOG.warn("Dormouse carries on with the last good settings");
    }
  }

  private boolean resumeLastGood(StateFolder state) {
    try {
      state
          .lastGoodSettings()
          .read()
          .filter(good -> !good.equals(tried))
          .ifPresent(good -> read(good, state).ifPresent(setup -> run(good, setup, state)));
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
