package io.s4sigma.cli.keys;

import static io.s4sigma.cli.Run.piped;
import static io.s4sigma.cli.Run.s4;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Run;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.LockedKeyring;
import io.s4sigma.core.keyring.LockedParser;
import io.s4sigma.core.keys.KeyringFile;
import io.s4sigma.kafka.S4Serializer;
import io.s4sigma.kafka.testkms.MemoryKms;
import io.s4sigma.kafka.testkms.MemoryKms.State;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class LockedKeysTest {
  @TempDir Path folder;

  private final MemoryKms.Key main = MemoryKms.newKey();
  private final MemoryKms.Key backup = MemoryKms.newKey();
  private final MemoryKms.Key other = MemoryKms.newKey();
  private Path file;
  private String first;

  @BeforeEach
  void makeKeyring() {
    file = folder.resolve("s4.keyring");
    first = both("new", file, "--format", 2).id();
  }

  private static Run keys(Object... args) {
    return s4(Stream.concat(Stream.of("keys"), Stream.of(args)).toArray());
  }

  private Run both(Object... args) {
    return keys(
        Stream.concat(Stream.of(args), Stream.of("--kms", main, "--kms", backup)).toArray());
  }

  private static LockedKeyring locked(Path file) {
    return LockedParser.parse(KeyringFile.read(file));
  }

  private static Keyring open(Path file, MemoryKms.Key key) throws Exception {
    LockedKeyring locked = locked(file);
    return locked
        .open(MemoryKms.decrypt(key.uri, locked.wrappedBy(key.uri), locked.digest()))
        .keyring();
  }

  private static List<String> ids(Keyring keyring) {
    return keyring.entries().stream().map(key -> key.key().toString()).toList();
  }

  private static String mode(Path file) throws Exception {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
  }

  @Test
  void aRotationKeepsItLockedUnderEachKeyWithANewDataKeyEachTime() throws Exception {
    String second = both("add", file).id();
    both("activate", file, second).exits(0);
    both("remove", file, first, "--yes").exits(0);

    assertThat(ids(open(file, main))).containsExactly(second);
    assertThat(ids(open(file, backup))).containsExactly(second);
    assertThat(file).content().doesNotContain("S4K2-", open(file, main).join().reveal());
    assertThat(main.dataKeys).map(HexFormat.of()::formatHex).hasSize(4).doesNotHaveDuplicates();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-32LE"})
  void editsInsideALockedKeyringKeepItsEncodingAndMark(Charset charset) throws Exception {
    Path plain = folder.resolve("plain");
    keys("new", plain).exits(0);
    byte[] saved = ("\ufeff# für März\n" + Files.readString(plain)).getBytes(charset);
    keys("lock", Files.write(plain, saved), "--kms", main).exits(0);

    keys("remove", plain, keys("add", plain, "--kms", main).id(), "--yes", "--kms", main).exits(0);

    keys("unlock", plain, "--kms", main).exits(0);
    assertThat(plain).hasBinaryContent(saved);
  }

  @Test
  void lockingAndUnlockingGiveTheSameBytesBackForTheOwnerAlone() throws Exception {
    Path plain = folder.resolve("plain");
    keys("new", plain).exits(0);
    byte[] saved =
        ("# für März\n" + Files.readString(plain)).replace("\n", "\r\n").getBytes(UTF_16);
    Files.write(plain, saved);
    Files.setPosixFilePermissions(plain, PosixFilePermissions.fromString("rw-r-----"));

    assertThat(keys("lock", plain, "--kms", main).exits(0).err()).contains("earlier copies");
    assertThat(plain).content(UTF_8).startsWith("s4-locked-keyring 2\n").doesNotContain("März");
    assertThat(mode(plain)).isEqualTo("rw-r-----");

    keys("unlock", plain, "--kms", main).exits(0);
    assertThat(plain).hasBinaryContent(saved);
    assertThat(mode(plain)).isEqualTo("rw-------");
    assertThat(keys("unlock", plain, "--kms", main).exits(2).err()).contains("is not locked");
  }

  @Test
  void anEditNeedsEveryKmsKeyAndContactsNoneThatOnlyTheFileNames() throws Exception {
    byte[] before = Files.readAllBytes(file);
    backup.settingsSeen.clear();
    for (Run run :
        List.of(
            keys("add", file),
            keys("add", file, "--kms", main),
            keys("activate", file, first, "--kms", main),
            keys("remove", file, first, "--force", "--kms", main),
            keys("export", file, folder.resolve("copy"), "--id", first, "--kms", main),
            keys("lock", file, "--kms", main),
            keys("lock", file, "--kms", main, "--kms", other))) {
      assertThat(run.exits(2).err()).contains(backup.uri, "--kms");
    }

    assertThat(file).hasBinaryContent(before);
    assertThat(backup.settingsSeen).isEmpty();
  }

  @ParameterizedTest
  @EnumSource(names = {"DOWN", "REFUSING", "ONLY_ENCRYPTING", "CARELESS"})
  void nothingIsWrittenUnlessEachKeyIsSeenToOpenIt(State state) throws Exception {
    Path plain = folder.resolve("plain");
    keys("new", plain).exits(0);
    byte[] plainBefore = Files.readAllBytes(plain);
    byte[] before = Files.readAllBytes(file);
    backup.state = state;

    for (Run run :
        List.of(both("add", file), both("lock", plain), both("new", folder.resolve("n")))) {
      assertThat(run.exits(3).err()).contains(backup.uri, "no file was changed");
      assertThat(run.out()).isEmpty();
    }
    assertThat(file).hasBinaryContent(before);
    assertThat(plain).hasBinaryContent(plainBefore);
    assertThat(folder.toFile().list()).filteredOn(name -> !name.endsWith(".lock")).hasSize(2);
  }

  @Test
  void lockingAgainChangesTheKmsKeysAndNoKey() throws Exception {
    Run moved =
        keys("lock", file, "--kms", other + "," + main, "--drop", main, "--drop", backup).exits(0);

    assertThat(moved.err()).contains("dropped " + main, "dropped " + backup);
    assertThat(locked(file).uris()).containsExactly(other.uri);
    assertThat(ids(open(file, other))).containsExactly(first);
  }

  @Test
  void aKeyThatIsGoneForGoodIsDroppedWithoutItsAdapter() throws Exception {
    String gone = "aws-kms://arn:aws:kms:eu-west-1:111122223333:key/gone";
    Files.writeString(file, MemoryKms.lock("s4-keyring 1;end", gone, main));

    keys("lock", file, "--kms", main, "--drop", other).exits(2);
    keys("lock", file, "--kms", main, "--drop", gone).exits(0);

    assertThat(locked(file).uris()).containsExactly(main.uri);
  }

  @Test
  void aKeyThatIsOnlyDroppedIsNotContactedSoASwappedFileIsNotAdopted() throws Exception {
    Files.writeString(file, MemoryKms.lock("s4-keyring 1;end", other));

    assertThat(keys("lock", file, "--kms", main, "--drop", other).exits(2).err())
        .contains("none of");
    assertThat(other.settingsSeen).isEmpty();
  }

  @Test
  void listChecksEachKeyThatIsNamedAndNoOther() {
    backup.state = State.REFUSING;

    both("list", file).exits(3);
    assertThat(keys("list", file, "--kms", main).exits(0).err())
        .contains("it opens under " + main, "not checked: it claims the KMS key " + backup);
  }

  @Test
  void aLabelMayBeForAKeyThatTheFlagLeavesOutButNotForAMistypedOne() throws Exception {
    String text = "s4.kms.keys=%s,%s\ns4.kms.for.west=%s\ns4.kms.for.west.token=t\n";
    Path settings =
        Files.writeString(folder.resolve("settings"), text.formatted(main, backup, backup));
    keys("list", file, "--command-config", settings, "--kms", main).exits(0);

    Files.writeString(settings, text.formatted(main, backup, backup + "x"));
    assertThat(keys("list", file, "--command-config", settings).exits(2).err())
        .contains("s4.kms.for.west");
  }

  @Test
  void oneKeyIsEnoughToRestore() {
    main.state = State.DOWN;

    assertThat(both("unlock", file).exits(0).err())
        .contains("warning: Cannot use the KMS key " + main);
    assertThat(keys("list", file).out()).contains(first);
  }

  @Test
  void anExportIsLockedForItsTeamWhoseKeyWeNeedOnlyEncryptWith() throws Exception {
    String orders = both("add", file, "--topics", "orders").id();
    Path theirs = folder.resolve("theirs");
    other.state = State.ONLY_ENCRYPTING;

    keys("export", file, theirs, "--id", orders, "--kms", main, "--to-kms", other).exits(0);

    assertThat(locked(theirs).uris()).containsExactly(other.uri);
    assertThat(ids(open(theirs, other))).containsExactly(orders);
  }

  @Test
  void anExportIsOtherwiseLockedAsItsSource() {
    Path copy = folder.resolve("copy");
    both("export", file, copy, "--id", first).exits(0);

    assertThat(locked(copy).uris()).containsExactly(main.uri, backup.uri);
  }

  @Test
  void withAKmsKeyNamedAPlainKeyringIsOnlyEverLocked() {
    Path plain = folder.resolve("plain");
    Path copy = folder.resolve("copy");
    String id = keys("new", plain).id();

    assertThat(keys("add", plain, "--kms", main).exits(2).err()).contains("not locked");
    assertThat(keys("export", plain, copy, "--id", id, "--kms", main).exits(2).err())
        .contains("--to-kms");
    keys("export", plain, copy, "--id", id, "--to-kms", main).exits(0);
    assertThat(locked(copy).uris()).containsExactly(main.uri);
  }

  @Test
  void anEmptyUriNeverMeansPlaintext() {
    Path made = folder.resolve("made");

    keys("new", made, "--kms", "").exits(2);
    keys("new", made, "--kms", main + ",").exits(2);
    keys("export", file, made, "--id", first, "--kms", main, "--to-kms", " ").exits(2);
    keys("lock", file).exits(2);
    assertThat(made).doesNotExist();
  }

  @Test
  void listNeedsNoKmsAndSaysThatItDidNotCheck() throws Exception {
    main.state = State.DOWN;
    backup.state = State.DOWN;
    Run listed = keys("list", file, "--json").exits(0);

    assertThat(listed.err()).contains("not checked", main.uri, "add --kms");
    assertThat(listed.json().get("kms"))
        .map(uri -> uri.asText())
        .containsExactly(main.uri, backup.uri);
    keys("list", file, "--kms", main).exits(3);

    main.state = State.UP;
    String table = keys("list", file, "--kms", main).exits(0).out();
    both("unlock", file).exits(0);
    assertThat(keys("list", file).out()).isEqualTo(table).contains(first);
  }

  @Test
  void aChangedFileIsRefused() throws Exception {
    Files.writeString(
        file, Files.readString(file).replaceFirst("tag .*", "tag " + "A".repeat(22) + "=="));

    assertThat(both("add", file).exits(2).err()).contains("changed after it was locked");
  }

  @Test
  void commentsOnALockedFileOutliveAnEdit() throws Exception {
    Files.writeString(
        file, Files.readString(file).replace("\njoin", "\njoin # for Streams"), UTF_16);
    both("add", file).exits(0);

    assertThat(file).content(UTF_8).startsWith("# for Streams\ns4-locked-keyring 1\n");
  }

  @Test
  void aClientsOwnSettingsFileGivesTheKeysAndCredentials() throws Exception {
    Path secrets = Files.writeString(folder.resolve("secrets"), "token=t0ken");
    Path settings =
        Files.writeString(
            folder.resolve("client.properties"),
            """
            s4.serializer=com.example.NotHere
            s4.kms.keys=%s, %s
            s4.kms.memory.token=${file:%s:token}
            config.providers=file
            config.providers.file.class=org.apache.kafka.common.config.provider.FileConfigProvider
            """
                .formatted(main, backup, secrets));

    keys("add", file, "--command-config", settings).exits(0);

    assertThat(main.settingsSeen).last().isEqualTo(Map.of("token", "t0ken"));
    keys("add", file, "--command-config", settings, "--kms", main).exits(2);
  }

  @Test
  void editsAtTheSameTimeLoseNoKey() throws Exception {
    List<String> added =
        IntStream.range(0, 8).parallel().mapToObj(i -> both("add", file).id()).toList();

    assertThat(ids(open(file, main))).hasSize(9).containsAll(added);
  }

  @Test
  void aCommandOnRecordsTakesTheSameOption() {
    byte[] record;
    try (S4Serializer<byte[]> writer = new S4Serializer<>()) {
      writer.configure(Map.of("s4.keyring.path", "" + file, "s4.kms.keys", main.uri), false);
      record = writer.serialize("t", new byte[3]);
    }

    assertThat(
            piped(record, "inspect", "--file", "-", "--keyring", file, "--kms", backup)
                .exits(2)
                .err())
        .contains("bound to its topic", "--topic");
    piped(record, "inspect", "--file", "-", "--topic", "t", "--keyring", file, "--kms", backup)
        .exits(0);
    assertThat(piped(record, "inspect", "--file", "-", "--keyring", file).exits(2).err())
        .contains("--kms");
    backup.state = State.REFUSING;
    assertThat(
            piped(
                    record,
                    "inspect",
                    "--file",
                    "-",
                    "--topic",
                    "t",
                    "--keyring",
                    file,
                    "--kms",
                    backup)
                .exits(3)
                .err())
        .contains("refused");
  }
}
