package io.dormouse.acceptance;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.File;
import java.time.Clock;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(
              location ->
                  !location.contains("Test")
                      && !location.contains("test-classes")
                      && !location.contains("-test/"))
          .importPackages(
              "io.dormouse.analytics",
              "io.dormouse.config",
              "io.dormouse.radio",
              "io.dormouse.gateway");

  @Test
  void modulesDependOnlyDownwards() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("analytics")
        .definedBy("io.dormouse.analytics..")
        .layer("config")
        .definedBy("io.dormouse.config..")
        .layer("radio-adapter")
        .definedBy("io.dormouse.radio..")
        .layer("gateway")
        .definedBy("io.dormouse.gateway..")
        .whereLayer("gateway")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("radio-adapter")
        .mayOnlyBeAccessedByLayers("gateway")
        .whereLayer("config")
        .mayOnlyBeAccessedByLayers("radio-adapter", "gateway")
        .check(PRODUCT);
  }

  @Test
  void analyticsNeedsOnlyTheJdk() {
    classes()
        .that()
        .resideInAPackage("io.dormouse.analytics..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage("io.dormouse.analytics..", "java..", "org.jspecify..")
        .check(PRODUCT);
  }

  @Test
  void analyticsHasNoFilesSocketsThreadsOrClock() {
    noClasses()
        .that()
        .resideInAPackage("io.dormouse.analytics..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.nio.file..", "java.net..", "java.util.concurrent..")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Thread.class, Clock.class, File.class)
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .check(PRODUCT);
  }

  @Test
  void theLoopSeesNothingOfTheSimulatorAndKeepsNoTimeOfItsOwn() {
    noClasses()
        .that()
        .resideInAnyPackage("io.dormouse.gateway.loop..", "io.dormouse.gateway.staged..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.dormouse.radio.sim..", "io.dormouse.config.scenario..")
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .check(PRODUCT);
  }
}
