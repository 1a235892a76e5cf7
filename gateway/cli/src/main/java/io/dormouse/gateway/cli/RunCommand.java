package io.dormouse.gateway.cli;

import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.Gateway;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code dormouse run}. */
@Command(
    name = "run",
    description = "Run the gateway. SIGTERM stops it cleanly, and SIGUSR1 reloads the settings.")
final class RunCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(RunCommand.class);

  @Option(
      names = "--config",
      required = true,
      paramLabel = "FILE",
      description = "The settings file.")
  private Path file;

  @Override
  public Integer call() throws InterruptedException, IOException {
    Thread.setDefaultUncaughtExceptionHandler(RunCommand::threadDied);
    SignalQueue signals = new SignalQueue();
    Settings settings = Settings.read(file);
    Gateway gateway = Gateway.start(settings);
    try (gateway) {
      signals.reclaimReload();
      LOG.info("gateway {} is running", settings.gateway().id());
      while (signals.await() == SignalQueue.Request.RELOAD) {
        reload(gateway);
      }
    }
    if (!gateway.isOnDisk()) {
      throw new IOException(
          "stopped without the last entries and changes, since "
              + settings.dataDir()
              + " takes no writes");
    }
    LOG.info("stopped");
    return 0;
  }

  private void reload(Gateway gateway) {
    try {
      gateway.reconfigure(Settings.read(file));
    } catch (RuntimeException e) {
      LOG.error("the new settings were refused, and the old ones stay: {}", e.getMessage());
      gateway.refused(String.valueOf(e.getMessage()));
    }
  }

  /** After an {@code Error} the gateway might only seem to run, so it ends, to be started again. */
  private static void threadDied(Thread thread, Throwable cause) {
    try {
      LOG.error("the thread {} has died", thread.getName(), cause);
    } finally {
      if (cause instanceof Error) {
        Runtime.getRuntime().halt(1);
      }
    }
  }
}
