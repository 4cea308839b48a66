package io.s4sigma.cli.keys;

import static io.s4sigma.cli.Run.piped;
import static io.s4sigma.cli.Run.s4;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Run;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringParser;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.keys.KeyringFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeysTest {
  @TempDir Path folder;
  private Path file;
  private String first;

  @BeforeEach
  void makeKeyring() {
    file = folder.resolve("s4.keyring");
    first = s4("keys", "new", file).id();
  }

  private static Keyring read(Path file) {
    return KeyringParser.parse(KeyringFile.read(file));
  }

  private List<String> writers(String topic) {
    return read(file).writers(topic).stream().map(key -> key.key().toString()).toList();
  }

  private String add(String topics) {
    return s4("keys", "add", file, "--topics", topics).id();
  }

  @Test
  void aNewKeyringWritesHasAJoinSecretAndIsNeverReplaced() {
    assertThat(s4("keys", "new", file).exits(2).err()).contains("already exists");
    assertThat(writers("any")).containsExactly(first);
    assertThat(read(file).join()).isNotNull();
  }

  @Test
  void anImportedKeyKeepsItsIdAndItsJoins() {
    Secret key = Secret.random();
    Path moved = folder.resolve("moved");
    byte[] saved = ("\ufeffs4.key = " + key.reveal() + "\r\n").getBytes(UTF_8);
    assertThat(piped(saved, "keys", "new", moved, "--import-key", "-").id())
        .isEqualTo(key.toKey().toString());
    assertThat(read(moved).join().sameAs(Keyring.of(key).join())).isTrue();
    assertThat(piped(saved, "keys", "add", moved, "--import-key", "-").exits(2).err())
        .contains("already has");
  }

  @Test
  void aKeyToImportInUtf16IsRefusedAndNotEchoed() {
    String secret = Secret.random().reveal();
    assertThat(
            piped(secret.getBytes(UTF_16), "keys", "add", file, "--import-key", "-").exits(2).err())
        .contains("UTF-16", "save it as UTF-8")
        .doesNotContain(secret);
  }

  @Test
  void aSecretInTheWrongPlaceIsRefusedAndNotEchoed() {
    String secret = Secret.random().reveal();
    for (Run run :
        List.of(
            s4("keys", "add", file, "--import-key", secret),
            s4("keys", "activate", file, secret),
            s4("keys", "list", file, secret),
            s4("keys", "list", secret),
            piped(secret + "!", "keys", "add", file, "--import-key", "-"))) {
      assertThat(run.exits(2).err()).doesNotContain(secret.substring(12, 24));
    }
  }

  @Test
  void aRotationHasTwoStepsAndKeepsTheOldKeyAndTheJoinSecret() throws IOException {
    Secret join = read(file).join();
    String second = s4("keys", "add", file).id();
    assertThat(writers("t")).containsExactly(first);
    s4("keys", "activate", file, second).exits(0);
    s4("keys", "activate", file, second).exits(0);
    assertThat(writers("t")).containsExactly(second);
    assertThat(read(file).join().sameAs(join)).isTrue();
    assertThat(s4("keys", "list", file).out())
        .containsPattern(first + " +read +\\* +3 +-\n" + second + " +write +\\* +3 +-\n");
    assertThat(s4("keys", "list", file, "--json").json().at("/keys/1").toString())
        .isEqualTo(
            "{\"id\":\"%s\",\"role\":\"write\",\"topics\":[\"*\"],\"format\":3,\"dictionaryBytes\":0}",
            second);
  }

  @Test
  void activatingDemotesOnlyTheWriterOfTheSameTopics() {
    s4("keys", "activate", file, add("orders-*")).exits(0);
    String wider = add("orders*");
    s4("keys", "activate", file, wider).exits(0);
    assertThat(writers("orders-eu")).containsExactly(wider);
    assertThat(writers("other")).containsExactly(first);
    assertThat(s4("keys", "activate", file, add("*")).exits(0).err())
        .contains("warning: key " + wider + " still writes orders*");
  }

  @Test
  void topicsAreTakenOverWhollyOrNotAtAll() {
    String both = add("a,b");
    s4("keys", "activate", file, both).exits(0);
    String a = add("a");
    assertThat(s4("keys", "activate", file, a).exits(2).err()).contains("--topics 'b'");
    assertThat(s4("keys", "activate", file, a, add("a*")).exits(2).err()).contains("same topics");
    assertThat(writers("a")).containsExactly(both);
    String b = add("b");
    s4("keys", "activate", file, a, b).exits(0);
    assertThat(List.of(writers("a"), writers("b"))).containsExactly(List.of(a), List.of(b));
  }

  @Test
  void anEmptyOrWrongPatternNeverMeansAllTopics() {
    for (String topics : List.of("", ",", "a,", "orders.+", "a b")) {
      assertThat(s4("keys", "add", file, "--topics", topics).exits(2).err()).contains("pattern");
    }
  }

  @Test
  void removingSaysWhatIsLostAndAsks() {
    String old = add("orders");
    assertThat(s4("keys", "remove", file, old).exits(2).err())
        .contains("(orders) becomes unreadable", "--yes");
    piped("\n", "keys", "remove", file, old).exits(1);
    assertThat(read(file).entries()).hasSize(2);
    piped("y\r\n", "keys", "remove", file, old).exits(0);
    assertThat(s4("keys", "remove", file, first, "--yes").exits(2).err()).contains("still writes");
    assertThat(writers("t")).containsExactly(first);
    s4("keys", "remove", file, first, "--yes", "--force").exits(0);
    assertThat(read(file).entries()).isEmpty();
  }

  @Test
  void anExportHoldsOnlyWhatItsHolderNeeds() {
    String orders = add("orders");
    s4("keys", "activate", file, orders, add("pay")).exits(0);
    Path reader = folder.resolve("reader");
    assertThat(s4("keys", "export", file, reader, "--topic", "orders").exits(0).err())
        .contains("left out key " + first + ", which opens all topics");
    assertThat(read(reader).entries())
        .noneMatch(key -> key.writes())
        .map(key -> key.key().toString())
        .containsExactly(orders);
    assertThat(read(reader).join()).isNull();

    Path writer = folder.resolve("writer");
    s4("keys", "export", file, writer, "--id", orders, "--write").exits(0);
    assertThat(read(writer).entries()).singleElement().matches(key -> key.writes());
    assertThat(read(writer).join().sameAs(read(file).join())).isTrue();
    s4("keys", "export", file, file, "--id", orders).exits(2);
    s4("keys", "export", file, folder.resolve("none")).exits(2);
  }

  private List<String> exported(String... options) {
    Path copy = folder.resolve("copy" + String.join("", options));
    s4(Stream.concat(Stream.of("keys", "export", file, copy), Stream.of(options)).toArray())
        .exits(0);
    return read(copy).entries().stream().map(key -> key.key().toString()).toList();
  }

  @Test
  void aKeyThatOpensMoreThanWasAskedForIsExportedOnlyByItsId() {
    String both = add("orders,payments");
    String starred = add("orders*");
    Path copy = folder.resolve("copy");
    assertThat(s4("keys", "export", file, copy, "--topic", "orders").exits(2).err())
        .contains(first, both, starred, "--id");
    String orders = add("orders");
    assertThat(s4("keys", "export", file, copy, "--topic", "orders,clicks").exits(2).err())
        .contains("every key for clicks");
    assertThat(s4("keys", "export", file, copy, "--topic", "orders", "--write").exits(2).err())
        .contains("the key that writes orders", first);
    s4("keys", "export", file, copy, "--topic", "orders*").exits(2);
    assertThat(copy).doesNotExist();

    assertThat(exported("--topic", "orders")).containsExactly(orders);
    assertThat(exported("--topic", "orders,payments")).containsExactly(both, orders);
    assertThat(exported("--topic", "orders", "--id", starred)).containsExactly(starred, orders);
    assertThat(exported("--topic", "clicks", "--id", first, "--write")).containsExactly(first);
  }

  @Test
  void aRotationWithoutTopicsReplacesTheOnlyWritingKeyOrIsRefused() {
    file = folder.resolve("named");
    s4("keys", "new", file, "--topics", "orders,refunds*").id();
    String next = s4("keys", "add", file).id();
    s4("keys", "activate", file, next).exits(0);
    assertThat(writers("orders")).containsExactly(next);
    assertThat(writers("refunds-eu")).containsExactly(next);
    assertThat(writers("clicks")).isEmpty();

    s4("keys", "activate", file, add("*")).exits(0);
    assertThat(s4("keys", "add", file).exits(2).err())
        .contains("--topics 'orders,refunds*' or --topics '*'");
    Path reader = folder.resolve("reader");
    s4("keys", "export", file, reader, "--id", next).exits(0);
    assertThat(s4("keys", "add", reader).exits(2).err()).contains("no writing key");
  }

  @Test
  void aBrokenKeyringIsNamedByLineAndLeftAlone() throws IOException {
    String cut = Files.readString(file).replace("\nend\n", "\n");
    Files.writeString(file, cut);
    assertThat(s4("keys", "add", file).exits(2).err()).contains("Line 3", "'end'");
    assertThat(file).hasContent(cut);
  }
}
