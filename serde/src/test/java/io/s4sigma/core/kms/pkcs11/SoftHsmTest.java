package io.s4sigma.core.kms.pkcs11;

import static io.s4sigma.core.kms.pkcs11.Tokens.assertFails;
import static io.s4sigma.core.kms.pkcs11.Tokens.kms;
import static io.s4sigma.kafka.testkms.SoftHsm.PIN;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.testkms.SoftHsm;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.security.AuthProvider;
import java.security.KeyStore;
import java.security.Security;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class SoftHsmTest {
  private static final byte[] DATA_KEY =
      "0123456789abcdef0123456789abcdef".getBytes(StandardCharsets.UTF_8);
  private static final byte[] DIGEST = new byte[32];

  private static final String KNOWN_KEY = "a made-up key for the fixtures..";
  private static final byte[] KNOWN_DIGEST =
      "the hash of one locked keyring..".getBytes(StandardCharsets.UTF_8);

  private static SoftHsm hsm;
  private static String slot;
  private static String otherSlot;

  @BeforeAll
  static void makeTokens() throws Exception {
    hsm = Tokens.HSM;
    slot = Tokens.FIRST;
    otherSlot = Tokens.SECOND;
    hsm.importKey(slot, "known", KNOWN_KEY);
    System.setProperty(Pkcs11SettingsTest.LIBRARY, SoftHsm.library());
  }

  @AfterAll
  static void forgetTheLibrary() {
    System.clearProperty(Pkcs11SettingsTest.LIBRARY);
  }

  private static Pkcs11Kms ours() {
    return kms("our%20key", slot, "pin", PIN);
  }

  /** As the application or an officer would log in. */
  private static KeyStore logIn() throws Exception {
    String config = "--name=test\nlibrary=" + SoftHsm.library() + "\nslot=" + slot;
    KeyStore keys =
        KeyStore.getInstance("PKCS11", Security.getProvider("SunPKCS11").configure(config));
    keys.load(null, new Pin(PIN, 0).reveal());
    return keys;
  }

  @Test
  void aDataKeyComesBackOnlyUnderItsKeyAndAssociatedData() throws Exception {
    byte[] wrapped = ours().wrap(DATA_KEY, DIGEST);

    assertThat(wrapped).hasSize(60).isNotEqualTo(ours().wrap(DATA_KEY, DIGEST));
    assertThat(ours().unwrap(wrapped, DIGEST)).isEqualTo(DATA_KEY);
    assertFails(true, "does not open", () -> ours().unwrap(wrapped, DATA_KEY));
    assertFails(true, "cut short", () -> ours().unwrap(Arrays.copyOf(wrapped, 5), DIGEST));
    assertFails(
        true,
        "does not open",
        () -> kms("our%20key", otherSlot, "pin", PIN).unwrap(wrapped, DIGEST));
  }

  /** Keyrings hold such bytes, so never change the fixture. */
  @Test
  void aStoredDataKeyOpens() throws Exception {
    Path fixture = Path.of("src/test/resources/fixtures/wrapped-by-pkcs11.txt");
    byte[] wrapped = Base64.getDecoder().decode(Files.readString(fixture).strip());

    assertThat(kms("known", slot, "pin", PIN).unwrap(wrapped, KNOWN_DIGEST)).isEqualTo(DATA_KEY);
  }

  @Test
  void whatIsWrappedIsTheNonceThenTheCiphertextThenTheTag() throws Exception {
    byte[] wrapped = kms("known", slot, "pin", PIN).wrap(DATA_KEY, KNOWN_DIGEST);

    Cipher aes = Cipher.getInstance("AES/GCM/NoPadding");
    aes.init(
        Cipher.DECRYPT_MODE,
        new SecretKeySpec(KNOWN_KEY.getBytes(StandardCharsets.UTF_8), "AES"),
        new GCMParameterSpec(128, wrapped, 0, 12));
    aes.updateAAD(KNOWN_DIGEST);
    assertThat(aes.doFinal(wrapped, 12, wrapped.length - 12)).isEqualTo(DATA_KEY);
  }

  @Test
  void theSlotOfTheUriOutranksTheSetting() throws Exception {
    byte[] wrapped = kms("our%20key;slot-id=" + slot, otherSlot, "pin", PIN).wrap(DATA_KEY, DIGEST);

    assertThat(ours().unwrap(wrapped, DIGEST)).isEqualTo(DATA_KEY);
  }

  @Test
  void oneClientsPinDoesNotLetAnotherIn() throws Exception {
    byte[] wrapped = ours().wrap(DATA_KEY, DIGEST);

    assertFails(
        true, "PIN", () -> kms("our%20key", slot, "pin", "pin-of-another").unwrap(wrapped, DIGEST));
    assertThat(ours().unwrap(wrapped, DIGEST)).isEqualTo(DATA_KEY);
  }

  @Test
  void aRejectedPinIsTriedAgainOnlyWhenItsFileIsWrittenAnew(@TempDir Path folder) throws Exception {
    byte[] wrapped = ours().wrap(DATA_KEY, DIGEST);
    Path file = Files.writeString(folder.resolve("pin"), "pin-of-yesterday\n");
    Pkcs11Kms kms = kms("our%20key", slot, "pin.file", file);
    assertFails(true, "PIN", () -> kms.unwrap(wrapped, DIGEST));

    // While the application is logged in, any PIN that is tried succeeds.
    KeyStore application = logIn();
    try {
      assertFails(true, "PIN", () -> kms.unwrap(wrapped, DIGEST));
      Files.setLastModifiedTime(file, FileTime.fromMillis(1000));
      assertThat(kms.unwrap(wrapped, DIGEST)).isEqualTo(DATA_KEY);
      assertThat(application.getKey("our key", null)).as("it is still logged in").isNotNull();
    } finally {
      ((AuthProvider) application.getProvider()).logout();
    }
    Files.writeString(file, PIN + "\r\n");
    assertThat(kms.unwrap(wrapped, DIGEST)).isEqualTo(DATA_KEY);
  }

  @Test
  void aKeyThatIsDeletedRefuses() throws Exception {
    hsm.newKey(slot, "brief");
    Pkcs11Kms kms = kms("brief", slot, "pin", PIN);
    byte[] wrapped = kms.wrap(DATA_KEY, DIGEST);
    KeyStore officer = logIn();
    officer.deleteEntry("brief");
    ((AuthProvider) officer.getProvider()).logout();

    assertFails(true, "no key of that label", () -> kms.unwrap(wrapped, DIGEST));
  }

  @Test
  void twoNamesForOneSlotDoNotLogEachOtherOut() throws Exception {
    byte[] wrapped = ours().wrap(DATA_KEY, DIGEST);
    List<Callable<byte[]>> calls = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      Pkcs11Kms kms = kms("our%20key", i % 2 == 0 ? slot : "0" + slot, "pin", PIN);
      calls.add(() -> kms.unwrap(wrapped, DIGEST));
    }
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try {
      for (Future<byte[]> call : threads.invokeAll(calls)) {
        assertThat(call.get()).isEqualTo(DATA_KEY);
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void twoOtherKeysWithOneLabelAreNamedAsTheCause() throws Exception {
    hsm.newKey(Tokens.THIRD, "ours");
    hsm.newKey(Tokens.THIRD, "theirs [old]");
    hsm.newKey(Tokens.THIRD, "theirs [old]");

    assertFails(
        false,
        "Two objects on the token have the label \"theirs [old]\".",
        () -> kms("ours", Tokens.THIRD, "pin", PIN).wrap(DATA_KEY, DIGEST));
  }

  @Test
  void aSlotThatIsNotThereIsAnOutage() {
    assertFails(
        false, "CKR_SLOT_ID_INVALID", () -> kms("k", "77", "pin", PIN).wrap(DATA_KEY, DIGEST));
  }
}
