package io.s4sigma.core.kms.pkcs11;

import static io.s4sigma.core.kms.pkcs11.Tokens.assertFails;
import static io.s4sigma.kafka.testkms.SoftHsm.PIN;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4KmsException;
import io.s4sigma.kafka.testkms.SoftHsm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The JDK's own provider, on SoftHSM behind src/test/c/faulty-hsm.c, which explains the faults. */
@Tag("slow")
class FaultyHsmTest {
  private static final byte[] DATA_KEY = "0123456789abcdef0123456789abcdef".getBytes(UTF_8);
  private static final byte[] DIGEST = new byte[32];

  @TempDir private static Path folder;
  private static byte[] wrapped;
  private static int copies;

  private Pkcs11Kms kms;

  @BeforeAll
  static void compileAndWrap() throws Exception {
    Process cc =
        new ProcessBuilder(
                "cc",
                "-shared",
                "-fPIC",
                "-DSOFTHSM=\"" + SoftHsm.library() + "\"",
                "-DFAULTS=\"" + folder.resolve("faults") + "\"",
                "-o",
                "" + folder.resolve("faulty.so"),
                "src/test/c/faulty-hsm.c",
                "-ldl")
            .redirectErrorStream(true)
            .start();
    String said = new String(cc.getInputStream().readAllBytes(), UTF_8);
    assertThat(cc.waitFor()).as(said).isZero();
    System.setProperty(Pkcs11SettingsTest.LIBRARY, SoftHsm.library());
    wrapped = withPin(PIN).wrap(DATA_KEY, DIGEST);
  }

  /** Under another path it has no provider yet. */
  @BeforeEach
  void useANewLibrary() throws IOException {
    Path copy = Files.copy(folder.resolve("faulty.so"), folder.resolve(++copies + ".so"));
    System.setProperty(Pkcs11SettingsTest.LIBRARY, "" + copy);
    kms = withPin(PIN);
  }

  @AfterEach
  void recoversWhenTheFaultEnds() throws Exception {
    System.clearProperty(Pkcs11SettingsTest.LIBRARY);
    fault("");
    assertOpens();
  }

  @Test
  void aProviderThatNeverWorkedIsReplacedWhenItsSessionsEnd() throws Exception {
    fault("Login 30 all");
    for (int i = 0; i < 5; i++) {
      assertUnwrapFails(false, "CKR_DEVICE_ERROR");
    }
    fault("any b3 old");
    assertOpens();
  }

  @Test
  void deadSessionsThatFailAsTheOutageDidAreReplacedToo() throws Exception {
    fault("Login 30 all");
    assertUnwrapFails(false, "CKR_DEVICE_ERROR");
    fault("any 30 old");
    assertOpens();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Decrypt 5 old", "any 5 old", "any b3 old", "DecryptInit 80000001 old"})
  void brokenSessionsAreReplacedWithinTheCall(String fault) throws Exception {
    assertOpens();
    fault(fault);
    assertOpens();
  }

  @ParameterizedTest
  @CsvSource({
    "Decrypt 5 all, CKR_GENERAL_ERROR",
    "any 5 all, CKR_GENERAL_ERROR",
    "DecryptInit 80000001 all, 0x80000001",
    "Decrypt 30 all, CKR_DEVICE_ERROR"
  })
  void anHsmThatFailsAtEverythingIsAnOutage(String fault, String code) throws Exception {
    assertOpens();
    fault(fault);
    assertUnwrapFails(false, code);
  }

  @ParameterizedTest
  @CsvSource({
    "Decrypt 42 all, does not open",
    "Decrypt 40 all, does not open",
    "Decrypt 41 all, does not open",
    "DecryptInit 68 all, CKA_DECRYPT",
    "DecryptInit 63 all, AES key",
    "Login a4 all, CKR_PIN_LOCKED",
    "Login 102 all, CKR_USER_PIN_NOT_INITIALIZED"
  })
  void aClearNoIsARefusal(String fault, String words) throws Exception {
    fault(fault);
    assertUnwrapFails(true, words);
  }

  @Test
  void aLastingGeneralErrorIsARefusalIfTheKeyMayNotEncryptATestValue() throws Exception {
    fault("DecryptOnly 5 all");
    assertUnwrapFails(true, "does not open");
  }

  @Test
  void aBrokenSessionIsNoRefusalEvenIfTheKeyMayNotEncrypt() throws Exception {
    assertOpens();
    fault("DecryptOnly 5 old");
    assertOpens();
  }

  @Test
  void aBrokenKeyringBesideAGoodOneLeavesFewSessionsBehind() throws Exception {
    assertOpens();
    fault("tag 5 all");
    long before = sessionsOpened();
    for (int i = 0; i < 64; i++) {
      assertFails(true, "does not open", () -> kms.unwrap(wrapped, DATA_KEY));
      assertOpens();
    }
    // Seven new providers, each with a session or two.
    assertThat(sessionsOpened() - before).isBetween(7L, 14L);
  }

  @Test
  void aFailedLogoutHidesNoRefusal() throws Exception {
    fault("Logout 30 all");
    Pkcs11Kms gone = Tokens.kms("gone", Tokens.FIRST, "pin", PIN);
    assertFails(true, "no key of that label", () -> gone.unwrap(wrapped, DIGEST));
  }

  @Test
  void aFailedLogoutLetsNoWrongPinIn() throws Exception {
    fault("Logout 30 all");
    assertOpens();
    fault("");
    assertFails(true, "PIN", () -> withPin("pin-of-another").unwrap(wrapped, DIGEST));
  }

  @ParameterizedTest
  @ValueSource(strings = {"nonce 0 all", "EncryptInit 71 all", "Encrypt 150 all"})
  void anHsmThatMakesItsOwnNonceLocksNothing(String fault) throws Exception {
    fault(fault);
    assertFails(false, "nonce", () -> kms.wrap(DATA_KEY, DIGEST));
  }

  @Test
  void theRightToEncryptIsEnoughToWrap() throws Exception {
    fault("DecryptInit 68 all");
    byte[] theirs = kms.wrap(DATA_KEY, DIGEST);
    fault("");
    assertThat(kms.unwrap(theirs, DIGEST)).isEqualTo(DATA_KEY);
  }

  private static Pkcs11Kms withPin(String pin) {
    return Tokens.kms("our%20key", Tokens.FIRST, "pin", pin);
  }

  private static void fault(String line) throws IOException {
    Files.writeString(folder.resolve("faults"), line);
  }

  private static long sessionsOpened() throws IOException {
    return Files.size(folder.resolve("faults.sessions"));
  }

  private void assertOpens() throws S4KmsException {
    assertThat(kms.unwrap(wrapped, DIGEST)).isEqualTo(DATA_KEY);
  }

  private void assertUnwrapFails(boolean refusal, String words) {
    assertFails(refusal, words, () -> kms.unwrap(wrapped, DIGEST));
  }
}
