package io.s4sigma.cli.keys;

import static io.s4sigma.cli.Run.piped;
import static io.s4sigma.cli.Run.s4;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.Run;
import io.s4sigma.cli.train.MadeUpOrders;
import io.s4sigma.core.keyring.KeyDictionary;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringParser;
import io.s4sigma.core.keyring.KeyringWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.keys.KeyringFile;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeyFormatsTest {
  private static final byte[] A = MadeUpOrders.dictionary(1);
  private static final byte[] B = MadeUpOrders.dictionary(2);

  @TempDir Path folder;
  private Path file;
  private String first;

  @BeforeEach
  void makeKeyring() throws IOException {
    Files.write(folder.resolve("A.dict"), A);
    Files.write(folder.resolve("B.dict"), B);
    file = folder.resolve("s4.keyring");
    first = s4("keys", "new", file, "--format", 1).id();
  }

  private static Keyring read(Path file) {
    return KeyringParser.parse(KeyringFile.read(file));
  }

  private static String base64(byte[] dictionary) {
    return Base64.getEncoder().encodeToString(dictionary);
  }

  /** Runs a command on a keyring. A word that ends with .dict names a file in the folder. */
  private Run keys(String command, Path keyring, String options, String in) {
    Stream<Object> words =
        Stream.of(options.split(" "))
            .filter(word -> !word.isEmpty())
            .map(word -> word.endsWith(".dict") ? folder.resolve(word) : word);
    return piped(in, Stream.concat(Stream.of("keys", command, keyring), words).toArray());
  }

  private Run add(String options) {
    return keys("add", file, options, "");
  }

  private String activate(String options) {
    String id = add(options).id();
    s4("keys", "activate", file, id).exits(0);
    return id;
  }

  /** The format of the last key, and the name of its dictionary. */
  private static String lastKey(Path keyring) {
    List<KeyEntry> keys = read(keyring).entries();
    KeyEntry key = keys.get(keys.size() - 1);
    if (key.dictionary() == null) {
      return "" + key.format().version();
    }
    return key.format().version() + (key.dictionary().sameAs(KeyDictionary.of(A)) ? "A" : "B");
  }

  /** Writers: all topics under format 2, a and c with A, b with B, and old under format 1. */
  private void mixKeys() throws IOException {
    List<KeyEntry> keys =
        List.of(
            new KeyEntry(Secret.random(Format.V2), true, List.of()),
            writer("a", A),
            writer("b", B),
            writer("c", A),
            new KeyEntry(Secret.random(), true, List.of("old")));
    Files.writeString(file, KeyringWriter.reveal(new Keyring(keys, null)));
  }

  private static KeyEntry writer(String topic, byte[] dictionary) {
    Secret secret = Secret.random(Format.V2, true);
    return new KeyEntry(secret, KeyDictionary.of(dictionary), true, List.of(topic));
  }

  @ParameterizedTest
  @CsvSource({
    "'', 3",
    "--format 1, 1",
    "--format 2, 2",
    "--format 3, 3",
    "--topics a --dictionary A.dict, 3A",
    "--topics a --dictionary A.dict --format 2, 2A"
  })
  void aNewKeyringHasTheNewestFormatUnlessTold(String options, String expected) {
    Path made = folder.resolve("made");
    keys("new", made, options, "").exits(0);
    assertThat(lastKey(made)).isEqualTo(expected);
    assertThat(made).content().startsWith("s4-keyring " + expected.charAt(0) + "\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--topics * | 2 | no dictionary",
        "--topics new | 2 | no dictionary",
        "--topics old | 1 | format 1",
        "--topics old --format 2 | 2 | format 2",
        "--topics a | 2A | the dictionary of key",
        "--topics a --format 2 | 2A | the dictionary of key",
        "--topics a --format 3 | 3A | the dictionary of key",
        "--topics a,c | 2A | the dictionary of key",
        "--topics a* | 2 | will take more room",
        "--topics a,new | 2 | will take more room",
        "--topics a --no-dictionary | 2 | will take more room",
        "--topics a --format 1 | 1 | will take more room",
        "--topics a --dictionary B.dict | 2B | leaks through sizes",
        "--topics a,b --no-dictionary | 2 | will take more room",
        "--topics a,old --dictionary B.dict | 2B | outlives retention"
      })
  void anAddedKeyKeepsWhatItIsNotToldFromTheKeysItWouldReplace(
      String options, String expected, String said) throws IOException {
    mixKeys();
    assertThat(add(options).exits(0).err()).contains(said);
    assertThat(lastKey(file)).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--topics a,b | dictionaries differ",
        "--topics a,old | formats differ",
        "--topics a,old --no-dictionary | formats differ",
        "--topics a,old --format 2 | dictionaries differ",
        "--dictionary A.dict | needs --topics",
        "--dictionary A.dict --topics a,* | needs --topics",
        "--dictionary A.dict --topics ** | needs --topics",
        "--topics a --dictionary A.dict --format 1 | cannot have a dictionary",
        "--topics a --dictionary A.dict --no-dictionary | contradicts",
        "--topics a --dictionary none.dict | no such file",
        "--topics a --dictionary - --import-key - | the same source",
        "--format 4 | no format 4"
      })
  void anUnclearRequestIsRefusedAndChangesNothing(String options, String cause) throws IOException {
    mixKeys();
    String before = Files.readString(file);
    assertThat(add(options).exits(2).err()).contains(cause);
    assertThat(file).hasContent(before);
  }

  @Test
  void onlyTheFormatOptionRaisesAKeyringsVersion() {
    add("").exits(0);
    add("--topics new").exits(0);
    assertThat(add("--topics a --dictionary A.dict").exits(2).err()).contains("add --format 3");
    String secret = Secret.random(Format.V2).reveal();
    assertThat(keys("add", file, "--import-key -", secret).exits(2).err())
        .contains("add --format 2");
    assertThat(file).content().startsWith("s4-keyring 1");
    keys("add", file, "--import-key - --format 2", secret).exits(0);
    assertThat(file).content().startsWith("s4-keyring 2");
  }

  @Test
  void theFirstKeyOfFormat3NeedsTheOptionAndSaysWhatToUpgrade() {
    activate("--format 2");
    String secret = Secret.random(Format.V3).reveal();
    assertThat(keys("add", file, "--import-key -", secret).exits(2).err())
        .contains("add --format 3");
    assertThat(add("").exits(0).err()).contains("--format 3").doesNotContain("upgrade");
    assertThat(file).content().startsWith("s4-keyring 2");

    assertThat(add("--format 3").exits(0).err()).contains("version 3", "upgrade every client");
    assertThat(file).content().startsWith("s4-keyring 3");
    assertThat(add("--format 3").exits(0).err()).doesNotContain("upgrade");
  }

  @ParameterizedTest
  @CsvSource({
    "1, '', 1",
    "2, '', 2",
    "3, '', 3",
    "1, --dictionary A.dict, 3A",
    "2, --dictionary A.dict, 2A",
    "3, --dictionary A.dict, 3A"
  })
  void aRotationKeepsItsFormatBesideNewerKeysIfItCan(int format, String options, String expected) {
    activate("--format 3");
    activate("--topics a --format " + format);
    add("--topics a " + options).exits(0);
    assertThat(lastKey(file)).isEqualTo(expected);
  }

  @Test
  void goingBackFromFormat3SaysWhatIsLost() {
    String newest = add("--format 3").id();
    assertThat(s4("keys", "activate", file, newest).exits(0).err()).doesNotContain("AES-GCM");
    assertThat(s4("keys", "activate", file, first).exits(0).err())
        .contains("lose their layer of AES-GCM");
  }

  @Test
  void aNewTopicGetsTheKeyringsNewestFormatAndNothingOfAKeyThatOnlyReads() {
    add("--topics a --dictionary A.dict --format 2").exits(0);
    add("--topics a").exits(0);
    assertThat(lastKey(file)).isEqualTo("2");
    add("").exits(0);
    assertThat(lastKey(file)).isEqualTo("1");
  }

  @Test
  void aNewDictionaryDoesNotInheritTopics() {
    Path named = folder.resolve("named");
    keys("new", named, "--topics patients,clicks", "").exits(0);
    assertThat(keys("add", named, "--dictionary A.dict", "").exits(2).err())
        .contains("needs --topics");
  }

  @Test
  void aDictionaryIsNotInheritedForAllTopics() throws IOException {
    Path edited = folder.resolve("edited");
    keys("new", edited, "--topics only-these --dictionary A.dict", "").exits(0);
    Files.writeString(edited, Files.readString(edited).replace("only-these", ""));
    assertThat(s4("keys", "add", edited).exits(2).err()).contains("--topics", "--no-dictionary");
  }

  @ParameterizedTest
  @CsvSource({
    "V1, false, '', 1",
    "V1, false, --format 1, 1",
    "V1, false, --format 2, is of format 1",
    "V1, false, --dictionary A.dict, has no dictionary",
    "V2, false, '', 2",
    "V2, false, --format 1, is of format 2",
    "V2, false, --dictionary A.dict, has no dictionary",
    "V3, false, --format 3, 3",
    "V3, false, --format 2, is of format 3",
    "V3, true, --dictionary B.dict --format 3, 3B",
    "V2, true, '', add --dictionary",
    "V2, true, --no-dictionary, add --dictionary",
    "V2, true, --dictionary B.dict, 2B"
  })
  void anImportedKeyHasTheFormatOfItsPrefixAndInheritsNothing(
      Format format, boolean dictionary, String options, String expected) {
    activate("--topics a --dictionary A.dict --format 2");
    Secret secret = Secret.random(format, dictionary);
    Run run = keys("add", file, "--topics a --import-key - " + options, secret.reveal());
    if (expected.length() > 2) {
      assertThat(run.exits(2).err()).contains(expected);
    } else {
      run.exits(0);
      assertThat(lastKey(file)).isEqualTo(expected);
      assertThat(file).content().contains(secret.reveal());
    }
  }

  @ParameterizedTest
  @EnumSource
  void anImportedS4KeyKeepsItsFormatAndItsJoins(Format format) {
    Secret key = Secret.random(format);
    Path moved = folder.resolve("moved");
    assertThat(keys("new", moved, "--import-key -", "s4.key=" + key.reveal()).id())
        .isEqualTo(key.toKey().toString());
    assertThat(read(moved).join().sameAs(Keyring.of(key).join())).isTrue();
  }

  @Test
  void aDictionaryThatZstdCannotUseNeverEntersAKeyring() throws IOException {
    byte[] badTables = A.clone();
    Arrays.fill(badTables, 8, 100, (byte) 0xFF);
    byte[] noId = A.clone();
    Arrays.fill(noId, 4, 8, (byte) 0);
    for (byte[] bad :
        List.of(
            badTables,
            noId,
            Arrays.copyOf(A, 20),
            Arrays.copyOf(A, (128 << 10) + 1),
            new byte[0],
            base64(A).getBytes(UTF_8))) {
      Files.write(folder.resolve("bad.dict"), bad);
      assertThat(add("--topics a --dictionary bad.dict").exits(2).err()).contains("bad.dict");
    }
    assertThat(read(file).entries()).hasSize(1);
  }

  @Test
  void noNewKindOfSecretIsEchoed() {
    for (String prefix : List.of("S4K2-", "S4K2D-", "S4K3-", "S4K3D-", "S4KR-")) {
      String secret = prefix + Secret.random().reveal();
      for (String typed : List.of(secret, secret.replace("=", "").replace("S4K", "s4k"))) {
        for (String option : List.of("--import-key ", "--dictionary ", "--format ", "")) {
          assertThat(add(option + typed).exits(2).err()).doesNotContain(secret.substring(20, 30));
        }
      }
    }
    assertThat(add("--dictionary " + base64(A)).err())
        .contains("[hidden]")
        .doesNotContain(base64(A).substring(400, 410));
  }

  @Test
  void aListOfFormat1HasEveryColumn() throws IOException {
    assertThat(s4("keys", "list", file).out())
        .isEqualTo(
            """
            ID                ROLE   TOPICS  FORMAT  DICTIONARY
            %s  write  *       1       -
            """,
            first);
    assertThat(s4("keys", "list", file, "--json").json().at("/keys/0").toString())
        .endsWith("\"format\":1,\"dictionaryBytes\":0}");
  }

  @Test
  void aListShowsFormatsAndDictionarySizes() throws IOException {
    String id = add("--topics a --dictionary A.dict --format 2").id();
    assertThat(s4("keys", "list", file).out())
        .isEqualTo(
            """
            ID                ROLE   TOPICS  FORMAT  DICTIONARY
            %s  write  *       1       -
            %s  read   a       2       %d bytes
            """,
            first, id, A.length);
    assertThat(s4("keys", "list", file, "--json").json().at("/keys/1").toString())
        .endsWith("\"format\":2,\"dictionaryBytes\":" + A.length + "}");
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, false", "UTF-16, false", "UTF-8, true"})
  void aDictionaryIsStoredOnceAndGoesWithItsLastKeyAsDoesVersion2(String name, boolean oneLine)
      throws IOException {
    Charset charset = Charset.forName(name);
    String text = Files.readString(file).replace("s4-keyring 1", " S4-Keyring  1 ");
    text = oneLine ? text.replace('\n', ';') : "# dictionary 1\r\n" + text.replace("\n", "\r\n");
    byte[] before = text.getBytes(charset);
    Files.write(file, before);
    List<String> ids =
        List.of(
            activate("--topics a --dictionary A.dict --format 2"),
            activate("--topics a"),
            activate("--topics a"),
            activate("--topics b --dictionary A.dict"));
    assertThat(Files.readString(file, charset))
        .contains(" S4-Keyring  2 ", "dictionary " + String.join(",", ids) + " ")
        .containsOnlyOnce(base64(A));
    for (int i : new int[] {1, 0, 3}) {
      assertThat(s4("keys", "remove", file, ids.get(i), "--yes", "--force").exits(0).err())
          .contains("its dictionary stays");
    }
    assertThat(Files.readString(file, charset)).contains("dictionary " + ids.get(2) + " ");
    assertThat(s4("keys", "remove", file, ids.get(2), "--yes", "--force").exits(0).err())
        .contains("and its dictionary");
    assertThat(file).hasBinaryContent(before);
  }

  @ParameterizedTest
  @ValueSource(strings = {", ", " ", " , ", " BASE64 # one\ndictionary "})
  void aDictionaryLineThatWasWrittenByHandIsEditedToo(String between) throws IOException {
    String a = activate("--topics a --dictionary A.dict --format 2");
    String b = add("--topics a").id();
    String ids = a.toUpperCase(Locale.ROOT) + between.replace("BASE64", base64(A)) + b;
    Files.writeString(file, Files.readString(file).replace(a + "," + b, ids));
    String c = add("--topics a").id();
    s4("keys", "remove", file, b, "--yes").exits(0);
    s4("keys", "remove", file, a, "--yes", "--force").exits(0);
    assertThat(lastKey(file)).isEqualTo("2A");
    s4("keys", "remove", file, c, "--yes").exits(0);
    assertThat(file).content().startsWith("s4-keyring 1").doesNotContain("dictionary");
  }

  @Test
  void anExportHasOnlyTheDictionariesOfItsKeysAndNamesNoOthers() {
    String a = activate("--topics a --dictionary A.dict --format 2");
    String c = activate("--topics c --dictionary A.dict");
    activate("--topics b --dictionary B.dict");
    Path reader = folder.resolve("reader");
    assertThat(s4("keys", "export", file, reader, "--topic", "a").exits(0).err())
        .containsOnlyOnce("has a dictionary");
    assertThat(reader).content().contains(a, base64(A)).doesNotContain(c, base64(B));
    assertThat(lastKey(reader)).isEqualTo("2A");
    Path old = folder.resolve("old");
    s4("keys", "export", file, old, "--id", first).exits(0);
    assertThat(old).content().startsWith("s4-keyring 1\n").doesNotContain("dictionary");
  }

  @Test
  @Tag("slow")
  void eachVersionHasItsOwnSizeLimit() throws IOException {
    String text = Files.readString(file);
    Files.writeString(file, text + "#".repeat((1 << 20) - text.length()));
    assertThat(add("").exits(2).err()).contains("larger than 1 MiB");
    String id = add("--format 2").id();
    text = Files.readString(file);
    Files.writeString(file, text + "#".repeat((16 << 20) - text.length()));
    assertThat(add("--format 2").exits(2).err()).contains("larger than 16 MiB");
    assertThat(s4("keys", "remove", file, id, "--yes").exits(2).err()).contains("for version 1");
    assertThat(file).hasSize(16 << 20);
  }
}
