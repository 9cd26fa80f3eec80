package org.segy.lab.kms;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import javax.xml.validation.Validator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.ClassOrderer;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestClassOrder;
import org.junit.jupiter.api.io.TempDir;

/** The KMS interface and its client. The cases are one class, so that they share one gateway. */
@TestClassOrder(ClassOrderer.OrderAnnotation.class)
class KmsInterfaceTest {
  private static RunningKms kms;

  @BeforeAll
  static void start(@TempDir Path directory) throws Exception {
    kms = new RunningKms(directory);
  }

  @AfterAll
  static void stop() {
    kms.close();
  }

  @Nested
  class Callers extends CallerCases {
    Callers() {
      super(kms);
    }
  }

  @Nested
  class Provisioning extends ProvisioningCases {
    Provisioning() {
      super(kms);
    }
  }

  @Nested
  class Fetch extends FetchCases {
    Fetch() {
      super(kms);
    }
  }

  /** It runs last, over all that the other cases were sent. */
  @Nested
  @Order(Integer.MAX_VALUE)
  class Schema {
    @Test
    void everyResponseFitsTheSchema() throws Exception {
      Validator validator = KmsSchema.load().newValidator();
      String init = kms.post(kms.police, "init", "").body();
      for (String response : kms.responses) {
        validator.validate(KmsSchema.source(response));
      }
      assertThatThrownBy(() -> validator.validate(KmsSchema.source(init.replace("Root", "Branch"))))
          .hasMessageContaining("Branch");
    }
  }
}
