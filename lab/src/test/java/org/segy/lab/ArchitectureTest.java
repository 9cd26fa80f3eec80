package org.segy.lab;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The directions of docs/architecture.md. Maven holds those between modules. */
class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages(
              "org.segy.mikeysakke", "org.segy.hsm", "org.segy.kms", "org.segy.gateway");

  @ParameterizedTest(name = "only {0} uses {1}")
  @CsvSource({
    "org.segy.hsm.., org.xipki.. iaik..",
    "org.segy.gateway.store.., java.sql.. javax.sql.. org.sqlite.. org.postgresql.. com.zaxxer.. org.flywaydb..",
    "org.segy.gateway.sip.., javax.sip.. gov.nist..",
    "org.segy.gateway.config.., org.snakeyaml..",
    "org.segy.mikeysakke.., org.segy.mikeysakke.math.."
  })
  void eachToolStaysInItsPlace(String owner, String tools) {
    noClasses()
        .that()
        .resideOutsideOfPackage(owner)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(tools.split(" ", -1))
        .check(PRODUCT);
  }

  @Test
  void theLibraryDoesNoInputOrOutput() {
    noClasses()
        .that()
        .resideInAPackage("org.segy.mikeysakke..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.net..", "java.nio.file..", "java.nio.channels..", "org.slf4j..")
        .check(PRODUCT);
  }

  @Test
  void theGatewayHoldsNoMasterSecret() {
    noClasses()
        .that()
        .resideInAPackage("org.segy.gateway..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(".*\\.(Sakke|Eccsi)MasterKey")
        .check(PRODUCT);
  }

  @Test
  void theGatewaysPackagesFormNoCycle() {
    slices().matching("org.segy.gateway.(*)..").should().beFreeOfCycles().check(PRODUCT);
  }
}
