import org.segy.hsm.RootKind;
import org.segy.kms.selftest.KnownAnswers;
import org.segy.mikeysakke.keys.KeyId;
import org.segy.mikeysakke.keys.KeyType;

/** Uses each of the three libraries, and through them their own dependencies. */
public class Consumer {
  public static void main(String[] args) {
    if (!KnownAnswers.failures().isEmpty()
        || new KeyId(0x10000001).type() != KeyType.PCK
        || !RootKind.parse("CKK_GENERIC_SECRET", "CKM_GENERIC_SECRET_KEY_GEN")
            .equals(RootKind.GENERIC_SECRET)) {
      throw new AssertionError("a library gives a wrong answer");
    }
    System.out.println("ok    another project builds and runs with the installed libraries");
  }
}
