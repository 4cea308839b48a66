package io.s4sigma.core.keyring;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.kafka.S4KmsException;
import io.s4sigma.kafka.testkms.MemoryKms;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class LockedKeyringTest {
  static final String MAIN = "memory:main";
  static final String BACKUP = "memory:slot=2;object=backup";
  static final String PLAIN = fixture("version-1.keyring");
  static final String LOCKED = fixture("locked-1-of-version-1.keyring");
  static final String PLAIN_3 = fixture("version-3.keyring");
  static final String LOCKED_2 = fixture("locked-2-of-version-3.keyring");

  static Stream<Named<String>> eachVersion() {
    return Stream.of(Named.of("1", LOCKED), Named.of("2", LOCKED_2));
  }

  static String fixture(String name) {
    try (var in = LockedKeyringTest.class.getResourceAsStream("/fixtures/" + name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The keyring's text, as a client gets it that may use this KMS key alone. */
  static String open(String text, String uri) throws S4KmsException {
    LockedKeyring locked = LockedParser.parse(text);
    if (!locked.uris().contains(uri)) {
      throw new KeyringException("It is under other keys.");
    }
    return new String(locked.open(dataKey(locked, uri)).reveal(), UTF_8);
  }

  private static byte[] dataKey(LockedKeyring locked, String uri) throws S4KmsException {
    return MemoryKms.decrypt(uri, locked.wrappedBy(uri), locked.digest());
  }

  private static void assertRefused(String text) {
    assertThatThrownBy(() -> open(text, MAIN), "%s", text)
        .isInstanceOfAny(KeyringException.class, S4KmsException.class);
  }

  @ParameterizedTest
  @CsvSource({"1, version-1.keyring", "1, version-2.keyring", "2, version-3.keyring"})
  void theFixturesOpenWholeUnderEitherKey(int version, String name) throws Exception {
    for (String uri : List.of(MAIN, BACKUP)) {
      assertThat(open(fixture("locked-" + version + "-of-" + name), uri)).isEqualTo(fixture(name));
    }
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "2, 1", "3, 2"})
  void theFirstLineOfTheKeyringDecidesTheVersion(int inner, int outer) throws Exception {
    String keyring = PLAIN.replace("s4-keyring 1", "s4-keyring " + inner);
    String text = MemoryKms.lock(keyring, MAIN);

    assertThat(text).startsWith("s4-locked-keyring " + outer + "\n");
    assertThat(open(text, MAIN)).isEqualTo(keyring);
  }

  @Test
  void version2ListsEachRecordKeySecretAfterTheKeysAndAStarAsItIs() throws Exception {
    List<RecordKeySecret> secrets = KeyringParser.parse(PLAIN_3).recordKeySecrets();
    String keyring = PLAIN_3.replace(" visits\n", " visits,*,visits\n");
    String text = MemoryKms.lock(keyring, MAIN);

    assertThat(text)
        .contains(
            " write 3 512 orders\nrecord-keys %s customers shop-*\nrecord-keys %s visits *\nbody "
                .formatted(secrets.get(0), secrets.get(1)))
        .doesNotContain("S4KR-");
    assertThat(open(text, MAIN)).isEqualTo(keyring);
  }

  @Test
  void version1RefusesWhatVersion2Adds() throws Exception {
    String secretAlone = PLAIN_3.replaceAll("(?m)^(key|dictionary) .*\n", "");
    String keysAlone = PLAIN_3.replaceAll("(?m)^record-keys .*\n", "");
    for (String keyring : List.of(secretAlone, keysAlone)) {
      LockedKeyring real = LockedParser.parse(MemoryKms.lock(keyring, MAIN));
      var old =
          new LockedKeyring(
              1, real.uris(), real.listing(), real.body(), real.wrapped(), real.tag());

      assertFault(old.text(), "Restore the file, with no line joined");
    }
  }

  @Test
  void aListingWithOtherRecordKeySecretsThanThoseInsideIsRefused() throws Exception {
    LockedKeyring real = LockedParser.parse(LOCKED_2);
    byte[] dataKey = dataKey(real, MAIN);
    Listing.RecordKeys first = real.listing().recordKeySecrets().get(0);
    Listing.RecordKeys second = real.listing().recordKeySecrets().get(1);
    var moved = new Listing.RecordKeys(second.id(), List.of("other"));

    for (var secrets : List.of(List.of(first), List.of(second, first), List.of(first, moved))) {
      Listing listing = new Listing(true, real.listing().keys(), secrets);
      var draft = new LockedKeyring(2, real.uris(), listing, real.body(), real.wrapped(), "");
      assertThatThrownBy(() -> tagged(draft, dataKey).open(dataKey))
          .hasMessageContaining("other keys than it lists");
    }
  }

  @Test
  void whatIsWrittenIsAsTheDocsDescribeIt() throws Exception {
    String text = MemoryKms.lock(PLAIN, MAIN, BACKUP);
    byte[] digest =
        MessageDigest.getInstance("SHA-256")
            .digest(text.substring(0, text.indexOf("\ndigest ") + 1).getBytes(US_ASCII));
    byte[] dataKey = MemoryKms.decrypt(MAIN, value(text, "wrapped"), digest);
    String tagged = text.substring(0, text.indexOf("\ntag ") + 1);

    assertThat(text)
        .startsWith("s4-locked-keyring 1\nkms memory:main\nkms memory:slot=2,object=backup\njoin\n")
        .contains("\ndigest " + HexFormat.of().formatHex(digest) + "\n")
        .endsWith("\nend\n");
    assertThat(aes(Cipher.DECRYPT_MODE, dataKey, 1, tagged).doFinal(value(text, "tag"))).isEmpty();
    assertThat(aes(Cipher.DECRYPT_MODE, dataKey, 0, "").doFinal(value(text, "body")))
        .isEqualTo(PLAIN.getBytes(UTF_8));
  }

  private static byte[] value(String text, String keyword) {
    String line = text.lines().filter(l -> l.startsWith(keyword + " ")).findFirst().orElseThrow();
    return Base64.getDecoder().decode(line.substring(keyword.length() + 1));
  }

  private static Cipher aes(int mode, byte[] key, int nonce, String covered) throws Exception {
    byte[] iv = new byte[12];
    iv[11] = (byte) nonce;
    Cipher aes = Cipher.getInstance("AES/GCM/NoPadding");
    aes.init(mode, new SecretKeySpec(key, "AES"), new GCMParameterSpec(128, iv));
    aes.updateAAD(covered.getBytes(US_ASCII));
    return aes;
  }

  @Test
  void everyWriteHasADataKeyOfItsOwn() {
    MemoryKms.Key key = MemoryKms.newKey();
    MemoryKms.lock(PLAIN, key);
    MemoryKms.lock(PLAIN, key);

    assertThat(key.dataKeys.get(0)).hasSize(32).isNotEqualTo(key.dataKeys.get(1));
  }

  @ParameterizedTest
  @MethodSource("eachVersion")
  void aChangeOfAnyCharacterIsRefused(String locked) {
    for (int at = 0; at < locked.strip().length(); at++) {
      for (char other : new char[] {(char) (locked.charAt(at) ^ 1), '0', 'Q', '='}) {
        if (Character.toLowerCase(other) != Character.toLowerCase(locked.charAt(at))) {
          assertRefused(locked.substring(0, at) + other + locked.substring(at + 1));
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("eachVersion")
  void aFileThatIsCutAnywhereIsRefused(String locked) {
    for (int length = 0; length < locked.strip().length(); length++) {
      assertRefused(locked.substring(0, length));
    }
  }

  @ParameterizedTest
  @MethodSource("eachVersion")
  void aLineThatIsDroppedRepeatedOrMovedIsRefused(String locked) {
    List<String> lines = locked.lines().toList();
    for (int at = 0; at < lines.size(); at++) {
      List<String> fewer = new ArrayList<>(lines);
      fewer.remove(at);
      List<String> more = new ArrayList<>(lines);
      more.add(at, lines.get(at));
      List<String> swapped = new ArrayList<>(lines);
      Collections.swap(swapped, at, (at + 1) % lines.size());
      Stream.of(fewer, more, swapped).forEach(text -> assertRefused(String.join("\n", text)));
    }
  }

  @Test
  void whoeverHadTheDataKeyCanChangeNeitherTheKeysNorTheListOfKmsKeys() throws Exception {
    LockedKeyring real = LockedParser.parse(LOCKED);
    byte[] dataKey = dataKey(real, MAIN);
    byte[] theirs =
        aes(Cipher.ENCRYPT_MODE, dataKey, 0, "").doFinal("s4-keyring 1;end".getBytes(UTF_8));
    Listing none = new Listing(false, List.of(), List.of());
    String body = Base64.getEncoder().encodeToString(theirs);

    for (LockedKeyring draft :
        List.of(
            new LockedKeyring(1, real.uris(), none, body, real.wrapped(), ""),
            new LockedKeyring(
                1, List.of(MAIN), real.listing(), real.body(), real.wrapped().subList(0, 1), ""))) {
      LockedKeyring forged = tagged(draft, dataKey);
      assertThat(forged.open(dataKey)).as("all but the KMS are fooled").isNotNull();
      assertThatThrownBy(() -> open(forged.text(), MAIN)).isInstanceOf(S4KmsException.class);
    }
  }

  @Test
  void aListingThatIsNotOfTheKeysInsideIsRefused() throws Exception {
    LockedKeyring real = LockedParser.parse(LOCKED);
    byte[] dataKey = dataKey(real, MAIN);
    Listing none = new Listing(false, List.of(), List.of());
    var draft = new LockedKeyring(1, real.uris(), none, real.body(), real.wrapped(), "");

    assertThatThrownBy(() -> tagged(draft, dataKey).open(dataKey))
        .hasMessageContaining("other keys than it lists");
  }

  private static LockedKeyring tagged(LockedKeyring draft, byte[] dataKey) throws Exception {
    String text = draft.text().substring(0, draft.text().indexOf("\ntag ") + 1);
    String tag =
        Base64.getEncoder().encodeToString(aes(Cipher.ENCRYPT_MODE, dataKey, 1, text).doFinal());
    return new LockedKeyring(
        draft.version(), draft.uris(), draft.listing(), draft.body(), draft.wrapped(), tag);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void itReadsAsPeopleSaveIt(String encoding) throws Exception {
    for (String text :
        List.of(
            "\uFEFF" + LOCKED.replace("\n", " \r\n"),
            "# für alle\n\n" + LOCKED.replace(" ", " \t\u00A0").replace("\n", " # x\n  "),
            LOCKED.replace('\n', ';'),
            LOCKED.replace("\nend", "\nEND").strip())) {
      assertThat(open(KeyringText.decode(text.getBytes(Charset.forName(encoding))), MAIN))
          .isEqualTo(PLAIN);
    }
  }

  @Test
  void eachFaultIsNamed() {
    assertFault(LOCKED.replace("keyring 1", "keyring 3"), "Upgrade s4sigma");
    assertFault(LOCKED.replace("\nend\n", ""), "cut short");
    assertFault(LOCKED.replaceFirst("(body .{40})", "$1\n"), "no line joined or wrapped");
    assertFault(LOCKED.replaceFirst(" read ", " write "), "changed after it was locked");
    assertFault(PLAIN, "not locked");
    assertFault("${file:ring}", "ConfigProvider");
    assertFault(LOCKED + " ".repeat(16 << 20), "larger than 16 MiB");
    String wide = "key 0123456789abcdef read 1 0" + " a".repeat(400_000) + "\n";
    assertFault(LOCKED.replace("body ", wide.repeat(3) + "body "), "over a million words");
    assertThatThrownBy(() -> KeyringParser.parse(LOCKED)).hasMessageContaining("s4.kms.keys");
  }

  private static void assertFault(String text, String words) {
    assertThatThrownBy(() -> LockedParser.parse(text))
        .isInstanceOf(KeyringException.class)
        .hasMessageContaining(words);
  }
}
