package io.dormouse.gateway.kura;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class DeploymentPackageIT {
  @Test
  void theBundleCarriesTheBuildsTimeInItsVersion() throws IOException {
    DeploymentPackage dp = DeploymentPackage.built();

    assertThat(dp.bundle().header("Bundle-Version"))
        .matches("\\d+\\.\\d+\\.\\d+\\.20\\d{12}")
        .isEqualTo(dp.header("DeploymentPackage-Version"));
  }

  @Test
  void theBundleSharesNothingAndHoldsNothingOfKura() throws IOException {
    DeploymentPackage bundle = DeploymentPackage.built().bundle();

    assertThat(bundle.header("Export-Package")).isNull();
    assertThat(bundle.files().keySet())
        .contains("OSGI-INF/metatype/io.dormouse.gateway.xml")
        .noneMatch(name -> name.contains("eclipse/kura") || name.contains("slf4j"));
    // The fluent API of slf4j 2 would compile, but Kura 5 has 1.7.
    assertThat(bundle.header("Import-Package")).doesNotContain("org.slf4j.spi");
  }

  @Test
  void nativeCodeIsThereForGatewaysAlone() throws IOException {
    assertThat(DeploymentPackage.built().bundle().files().keySet())
        .filteredOn(name -> name.matches(".*\\.(so|dll|dylib|jnilib)"))
        .map(name -> name.replaceAll("^org/sqlite/native/", "sqlite/").replaceAll("/[^/]*$", ""))
        .containsExactlyInAnyOrder(
            "Linux/x86_64",
            "Linux/armv8_64",
            "Linux/armv8_32",
            "Linux/armv7hf",
            "sqlite/Linux/x86_64",
            "sqlite/Linux/aarch64",
            "sqlite/Linux/armv7",
            "sqlite/Linux-Musl/x86_64",
            "sqlite/Linux-Musl/aarch64");
  }
}
