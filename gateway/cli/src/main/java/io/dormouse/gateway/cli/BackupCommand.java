package io.dormouse.gateway.cli;

import io.dormouse.config.settings.Settings;
import io.dormouse.gateway.journal.Backup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code dormouse backup}. */
@Command(
    name = "backup",
    description = "Copies the journal to a file, also while the gateway runs.",
    footer =
        "%nTo restore, stop the gateway, delete journal.db* from its data directory and put the copy there as journal.db.")
final class BackupCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = {"-c", "--config"},
      required = true,
      paramLabel = "FILE",
      description = "The gateway's settings.")
  private Path config;

  @Parameters(paramLabel = "TARGET", description = "The file to write; it must not exist yet.")
  private Path target;

  @Override
  public Integer call() throws IOException {
    Backup.write(Settings.read(config).dataDir(), target);
    spec.commandLine().getOut().printf("Wrote %s (%d bytes).%n", target, Files.size(target));
    return 0;
  }
}
