package io.s4sigma.cli.keys;

import static io.s4sigma.cli.Run.piped;
import static io.s4sigma.cli.Run.s4;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Run;
import io.s4sigma.core.keyring.KeyringParser;
import io.s4sigma.core.keyring.RecordKeySecret;
import io.s4sigma.core.keys.KeyringFile;
import io.s4sigma.kafka.testkms.MemoryKms;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HideRecordKeysTest {
  @TempDir Path folder;
  private Path file;
  private String first;

  @BeforeEach
  void makeKeyring() {
    file = folder.resolve("s4.keyring");
    first = keys("new", "--format", 2).id();
  }

  private Run keys(String command, Object... more) {
    return s4(Stream.concat(Stream.of("keys", command, file), Stream.of(more)).toArray());
  }

  private Run hide(String topics) {
    return keys("hide-record-keys", "--topics", topics, "--yes");
  }

  private String activate(String topics) {
    String id = keys("add", "--topics", topics).id();
    keys("activate", id).exits(0);
    return id;
  }

  private static List<RecordKeySecret> secrets(Path keyring) {
    return KeyringParser.parse(KeyringFile.read(keyring)).recordKeySecrets();
  }

  /** The patterns of each secret. */
  private static List<String> hidden(Path keyring) {
    return secrets(keyring).stream().map(secret -> String.join(",", secret.patterns())).toList();
  }

  @Test
  void itExplainsAndAsksAndChangesNothingWithoutAYes() throws IOException {
    String before = Files.readString(file);
    Object[] command = {"keys", "hide-record-keys", file, "--topics", "customers,shop-*"};

    assertThat(piped("n\n", command).exits(1).err())
        .contains(
            "new topics", "other partitions", "-dlt", "mirror", "upgrade every client", "[y/N]");
    assertThat(s4(command).exits(2).err()).contains("--yes");
    assertThat(file).hasContent(before);

    Run run = piped("y\n", command);
    assertThat(secrets(file)).map(String::valueOf).containsExactly(run.id());
    assertThat(hidden(file)).containsExactly("customers,shop-*");
    assertThat(file).content().startsWith("s4-keyring 3\n");
    assertThat(run.err()).doesNotContainPattern("[\\w+/]{43}=|S4KR");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a,shop-*", "*.a", "shop-eu", "shop-eu-*", "a-dlt,a.DLT", "west.a-retry-500-1"})
  void topicsThatHaveTheSecretAlreadyChangeNothingAndNeedNoAnswer(String topics)
      throws IOException {
    String id = hide("a,shop-*").id();
    String before = Files.readString(file);

    assertThat(keys("hide-record-keys", "--topics", topics).id()).isEqualTo(id);
    assertThat(file).hasContent(before);
  }

  @Test
  void topicsShareTheSecretThatOneOfThemHasAndOthersGetTheirOwn() {
    String id = hide("a").id();
    Run other = hide("b");
    assertThat(other.id()).isNotEqualTo(id);
    assertThat(other.err()).contains("name one of its topics too").doesNotContain("upgrade");

    Run more = hide("c,a,a-*");
    assertThat(more.id()).isEqualTo(id);
    assertThat(more.err()).contains("c,a-* will share the record-key secret of a");
    assertThat(hidden(file)).containsExactly("a,c,a-*", "b");
    assertThat(hide("a,b").exits(2).err()).contains("different record-key secrets");
    assertThat(hide("a,b*").exits(2).err()).contains("'b*' overlaps");
  }

  @ParameterizedTest
  @CsvSource({
    "orders, *",
    "orders, ord*",
    "shop-*, *-eu",
    "orders, orders-*",
    "orders-*, orders",
    "orders.*, orders",
    "orders, *-dlt",
    "orders-dlt, orders",
    "orders-retry-1000-2, orders",
    "orders, orders-retry-*",
    "west.orders, orders",
    "west.orders-*, orders-*",
    "orders, west.ord*"
  })
  void aPatternThatWouldGiveATopicTwoSecretsIsRefusedUnlessTheyShareOne(String had, String next) {
    String id = hide(had).id();

    assertThat(hide(next).exits(2).err()).contains("two secrets", "'" + had + "," + next + "'");
    assertThat(hidden(file)).containsExactly(had);
    assertThat(hide(had + "," + next).id()).isEqualTo(id);
  }

  @ParameterizedTest
  @CsvSource({
    "orders, orders-eu",
    "orders, orders-retry-later",
    "orders*, payments*",
    "shop.*, crm.*",
    "shop.*-events, crm.*",
    "shop.orders, crm.orders"
  })
  void topicsThatAreApartGetSecretsOfTheirOwn(String one, String other) {
    assertThat(hide(one).id()).isNotEqualTo(hide(other).id());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "a,", "a b", "orders.+"})
  void whatIsNoPatternIsRefused(String topics) {
    assertThat(hide(topics).exits(2).err()).contains("not a topic pattern");
  }

  @ParameterizedTest
  @CsvSource({"UTF-8, ' # for a. b\r\n'", "UTF-16, ',\r\n'", "UTF-8, ;", "ISO-8859-1, '#é\n'"})
  void topicsAreAddedToALineThatWasEditedByHand(Charset charset, String end) throws IOException {
    hide("a").exits(0);
    String text = Files.readString(file).replace("record-keys", " RECORD-KEYS");
    Files.writeString(file, text.replace(" a\n", " a" + end), charset);

    hide("a,b,c*").exits(0);
    assertThat(file).content(charset).isEqualTo(text.replace(" a\n", " a b c*" + end));
  }

  @Test
  void aRotationLeavesTheSecretAndTheVersionAndKeepsItsFormat() {
    String id = hide("a").id();
    String line = secrets(file).get(0).revealLine();
    activate("*");
    keys("remove", first, "--yes").exits(0);

    assertThat(keys("remove", id, "--yes", "--force").exits(2).err()).contains("never rotated");
    assertThat(keys("activate", id).exits(2).err()).contains("record-key secret of a");
    assertThat(file)
        .content()
        .startsWith("s4-keyring 3")
        .contains(line, "S4K2-")
        .doesNotContain("S4K3");
  }

  @Test
  void aSecretCannotBeImportedAsAKey() {
    hide("a").exits(0);
    String secret = secrets(file).get(0).revealLine().split(" ", -1)[2];
    assertThat(piped(secret, "keys", "add", file, "--import-key", "-").exits(2).err())
        .contains("record-key secret")
        .doesNotContain(secret.substring(10, 20));
  }

  @Test
  void aLockedKeyringTakesListsAndKeepsSecrets() throws IOException {
    MemoryKms.Key kms = MemoryKms.newKey();
    keys("lock", "--kms", kms).exits(0);
    assertThat(file).content().startsWith("s4-locked-keyring 1\n");
    assertThat(hide("a").exits(2).err()).contains("--kms");
    String id = keys("hide-record-keys", "--topics", "a", "--yes", "--kms", kms).id();
    keys("hide-record-keys", "--topics", "a,b*", "--yes", "--kms", kms).exits(0);
    keys("lock", "--kms", kms).exits(0);
    assertThat(file).content().startsWith("s4-locked-keyring 2\n").doesNotContain("S4KR");

    String listed = keys("list").out();
    assertThat(listed)
        .isEqualTo(
            """
            ID                ROLE         TOPICS  FORMAT  DICTIONARY
            %s  write        *       2       -
            %s  record-keys  a,b*    -       -
            """,
            first, id);
    assertThat(keys("list", "--json").json().get("recordKeySecrets"))
        .hasToString("[{\"id\":\"%s\",\"topics\":[\"a\",\"b*\"]}]", id);
    Path copy = folder.resolve("copy");
    keys("export", copy, "--id", first, "--kms", kms).exits(0);
    assertThat(s4("keys", "list", copy).out()).contains(id);
    keys("unlock", "--kms", kms).exits(0);
    assertThat(keys("list").out()).isEqualTo(listed);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      --topic a                    | a,x
      --topic a --write            | a,x
      --topic a,shop-eu            | a,x shop-*
      --topic a-dlt                | a,x
      --topic west.a-retry-0       | a,x
      --topic open                 | ''
      --topic open --id B          | b
      --topic open --id ALL        | ''
      --topic a --id ALL           | a,x
      --topic a --id ALL --write   | a,x shop-* b
      --id ALL                     | a,x shop-* b
      --id DEAD                    | a,x shop-* b
      --topic a,west.shop --id WEST --write | a,x shop-*
      """)
  void anExportHasTheSecretsOfItsTopicsAndNamesTheOthers(String options, String expected) {
    List.of("a", "shop-eu", "a-dlt", "west.a-retry-0", "open").forEach(this::activate);
    hide("a,x").exits(0);
    hide("shop-*").exits(0);
    String words =
        options
            .replace("B", hide("b").id())
            .replace("ALL", first)
            .replace("DEAD", keys("add", "--topics", "*.DLT").id())
            .replace("WEST", activate("west.shop*"));
    Path copy = folder.resolve("copy");
    Run run = keys("export", Stream.concat(Stream.of(copy), Stream.of(words.split(" "))).toArray());

    run.exits(0);
    assertThat(String.join(" ", hidden(copy))).isEqualTo(expected);
    assertThat(copy).content().startsWith(expected.isEmpty() ? "s4-keyring 2" : "s4-keyring 3");
    for (String topics : hidden(file)) {
      assertThat(run.err())
          .contains(
              hidden(copy).contains(topics)
                  ? "opens the record keys of " + topics
                  : "left out the record-key secret of " + topics);
    }
  }

  @Test
  void aWritersExportIsRefusedUntilItIsClearWhetherAStarHidesAPrefix() {
    String key = activate("shop.*");
    hide("customers").exits(0);
    Path with = folder.resolve("with");
    Path without = folder.resolve("without");

    assertThat(keys("export", with, "--id", key, "--write").exits(2).err())
        .contains("behind a dot", "--topic");
    keys("export", with, "--id", key, "--write", "--topic", "shop.public.customers").exits(0);
    keys("export", without, "--id", key, "--write", "--topic", "shop.public.items").exits(0);
    assertThat(hidden(with)).containsExactly("customers");
    assertThat(hidden(without)).isEmpty();
  }

  @Test
  void aTopicWithTwoSecretsIsNotExported() {
    activate("a.b");
    hide("a*").exits(0);
    hide("b*").exits(0);
    assertThat(keys("export", folder.resolve("copy"), "--topic", "a.b").exits(2).err())
        .contains("two record-key secrets");
  }
}
