package io.dormouse.acceptance.compat;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;

class PublicClassesIT {
  @TempDir Path folder;

  @EachRelease
  void programsStillLinkAndCompile(Build release) throws Exception {
    Facts.assertNone(
        "These changes break a Java program that was written against " + release,
        ClassBreaks.between(
            new KuraHost(release, folder).jars(), new KuraHost(Build.TODAY, folder).jars()));
  }
}
