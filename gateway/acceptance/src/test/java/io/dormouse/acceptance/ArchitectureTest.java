package io.dormouse.acceptance;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.codeUnits;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noCodeUnits;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noFields;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaConstructor;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.ArchCondition;
import io.dormouse.gateway.Gateway;
import io.dormouse.gateway.internal.running.LoopParts;
import io.dormouse.gateway.loop.ControlLoop;
import io.dormouse.gateway.radios.Radios;
import io.dormouse.gateway.simulation.ClosedLoop;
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
  void ourOwnCodeKeepsOffWhatIsDeprecated() {
    noCodeUnits()
        .that()
        .areNotAnnotatedWith(Deprecated.class)
        .should(
            ArchCondition.from(
                DescribedPredicate.<JavaCodeUnit>describe(
                    "use a deprecated member of ours",
                    unit ->
                        unit.getAccessesFromSelf().stream()
                            .anyMatch(ArchitectureTest::isOfDeprecated))))
        .check(PRODUCT);
  }

  @Test
  void noPartReachesItsNeighboursThroughTheLoop() {
    noFields().should().haveRawType(LoopParts.class).check(PRODUCT);
    fields()
        .that()
        .haveRawType(ControlLoop.class)
        .should()
        .beDeclaredInClassesThat(belongToAnyOf(Gateway.class, Radios.class, ClosedLoop.class))
        .check(PRODUCT);
    codeUnits()
        .that(
            DescribedPredicate.<JavaCodeUnit>describe(
                "ask for the loop's parts",
                unit ->
                    unit.getMethodCallsFromSelf().stream()
                        .anyMatch(
                            call ->
                                call.getTarget()
                                    .getRawReturnType()
                                    .isEquivalentTo(LoopParts.class))))
        .and()
        .areNotAnnotatedWith(Deprecated.class)
        .and()
        .areDeclaredInClassesThat()
        .resideOutsideOfPackages("..simulation..", "..cli..")
        .should()
        .haveName(JavaConstructor.CONSTRUCTOR_NAME)
        .check(PRODUCT);
  }

  @Test
  void aSettingReachesALedgerOnlyThroughTheGuard() {
    noClasses()
        .that()
        .haveNameNotMatching(".*\\.loop\\.(Steering|Ledgers)")
        .should()
        .accessTargetWhere(
            DescribedPredicate.describe(
                "a ledger is given a setting",
                access ->
                    access
                        .getTarget()
                        .getFullName()
                        .matches(".*\\.loop\\.Ledgers?\\.desir(e|ing)\\(.*")))
        .check(PRODUCT);
  }

  private static boolean isOfDeprecated(JavaAccess<?> access) {
    return access.getTargetOwner().getPackageName().startsWith("io.dormouse")
        && !access.getTargetOwner().equals(access.getOriginOwner())
        && (access.getTarget().isAnnotatedWith(Deprecated.class)
            || access.getTargetOwner().isAnnotatedWith(Deprecated.class));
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
        .resideInAnyPackage(
            "io.dormouse.gateway.loop..",
            "io.dormouse.gateway.staged..",
            "..internal.tuning..",
            "..internal.commands..",
            "..internal.time..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.dormouse.radio.sim..", "io.dormouse.config.scenario..")
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .check(PRODUCT);
  }

  @Test
  void oneClassUsesTheInternalsOfOkHttpAndNoneThoseOfPaho() {
    noClasses()
        .that()
        .doNotHaveFullyQualifiedName("io.dormouse.gateway.sink.OwnConnectionPool")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("okhttp3.internal..", "okio.internal..", "org.eclipse.paho..internal..")
        .check(PRODUCT);
  }
}
