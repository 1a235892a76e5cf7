package io.dormouse.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import io.dormouse.testbed.Child;
import io.dormouse.testbed.Project;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each way of getting Dormouse onto plain Linux, away from the checkout. */
class PackagesIT {
  private static final Path TARGET = Project.root().resolve("gateway/cli/target");
  private static final String DEMO = "demo --exit-after 8s";

  /**
   * Lays throw-away layers over the system's folders, which only this process and its children see.
   * So dpkg really installs, with its scripts, and the machine stays as it was.
   */
  private static final String SCRATCH_SYSTEM =
      """
      mkdir layers
      mount -t tmpfs layers layers
      for folder in etc usr var; do
        mkdir layers/$folder layers/$folder.work
        mount -t overlay layer \
          -o lowerdir=/$folder,upperdir=$PWD/layers/$folder,workdir=$PWD/layers/$folder.work /$folder
      done
      mount -t tmpfs run /run
      """;

  @TempDir Path folder;

  @Test
  void theTarballRunsTheDemoThroughALinkFromAFolderWithSpaces() throws IOException {
    String output =
        sh(
            """
            mkdir 'my tools'
            tar -xzf "$PACKAGE" -C 'my tools'
            ln -s 'my tools'/dormouse-*/bin/dormouse dormouse
            ./dormouse --version
            ./dormouse check-config 'my tools'/dormouse-*/config/examples/simulated.yaml
            JAVA_OPTS='-XX:+UseG1GC -Xms64m' ./dormouse $DEMO
            """,
            built("dormouse-*.tar.gz"));

    assertThat(output).containsPattern("dormouse \\d+\\.\\d+\\.\\d+").contains("type: simulated");
    assertShowsTheDemo(output);
  }

  @Test
  void theDebRunsTheDemoAsItsOwnUserAndAnUpgradeKeepsTheSettings() throws IOException {
    Assumptions.assumeTrue(
        run(List.of("unshare", "--mount", "sh", "-ec", SCRATCH_SYSTEM + "dpkg --version"), folder)
                .awaitExit()
            == 0,
        "needs dpkg, and root's right to mount an overlay in a private namespace");
    String script =
        """
        dpkg --install "$PACKAGE"
        id dormouse
        stat -c '%n %U:%G %a' /etc/dormouse /var/lib/dormouse
        as_service() { (cd /var/lib/dormouse && setpriv --reuid dormouse --regid dormouse \
          --init-groups --no-new-privs env -i PATH=/usr/bin dormouse "$@"); }
        as_service check-config /etc/dormouse/dormouse.yaml
        as_service $DEMO
        bash -c '. /usr/share/bash-completion/completions/dormouse
          COMP_WORDS=(dormouse check-c) COMP_CWORD=1 COMP_LINE="dormouse check-c"
          _complete_dormouse; echo "completed: $COMPREPLY"'
        if command -v systemd-analyze; then systemd-analyze verify --man=no dormouse.service; fi
        echo '# mine' >>/etc/dormouse/dormouse.yaml
        dpkg --install "$PACKAGE"
        echo "after the upgrade: $(tail -n 1 /etc/dormouse/dormouse.yaml)"
        dpkg --purge dormouse
        test ! -e /etc/dormouse -a ! -e /usr/lib/dormouse -a -d /var/lib/dormouse
        """;

    String output =
        succeed(
            List.of("unshare", "--mount", "sh", "-ec", "rmdir layers\n" + SCRATCH_SYSTEM + script),
            built("dormouse_*.deb"));

    assertThat(output)
        .containsPattern("\\(dormouse\\).*\\(dialout\\)")
        .contains("/etc/dormouse root:dormouse 750", "/var/lib/dormouse dormouse:dormouse 750")
        .contains("completed: check-config", "after the upgrade: # mine");
    assertShowsTheDemo(output);
  }

  @Test
  void aFreshCloneBuildsOnceForTwoLaunchersAndRunsTheDemo() {
    Assumptions.assumeTrue(Files.exists(Project.root().resolve(".git")), "needs a git checkout");

    String output =
        sh(
            """
            git clone --quiet "file://$PACKAGE" 'a clone'
            'a clone'/dormouse --version >version &
            'a clone'/dormouse $DEMO
            wait $!
            echo "standard output: $(cat version)."
            """,
            Project.root());

    assertThat(output)
        .containsOnlyOnce("dormouse: building")
        .containsPattern("standard output: dormouse [\\d.]+\\.\n");
    assertShowsTheDemo(output);
  }

  private static void assertShowsTheDemo(String output) {
    assertThat(output).contains("Console: http:", "ddc-duty").doesNotContain("Exception");
  }

  private static Path built(String glob) throws IOException {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(TARGET, glob)) {
      Iterator<Path> found = files.iterator();
      Assumptions.assumeTrue(found.hasNext(), "needs the packages, which -Dquick leaves out");
      return found.next();
    }
  }

  private String sh(String script, Path built) {
    return succeed(List.of("sh", "-ec", script), built);
  }

  private String succeed(List<String> command, Path built) {
    try (Child child = run(command, built)) {
      assertThat(child.awaitExit()).as(child::output).isZero();
      return child.output();
    }
  }

  private Child run(List<String> command, Path built) {
    return Child.start(
        folder.resolve("log"),
        Map.of("PACKAGE", built.toAbsolutePath().toString(), "DEMO", DEMO),
        Stream.concat(Stream.of("env", "-C", folder.toString()), command.stream()).toList());
  }
}
