package io.s4sigma.cli.people;

import static io.s4sigma.cli.Run.s4;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Main;
import io.s4sigma.cli.Run;
import io.s4sigma.cli.TestStore;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PeopleTest {
  private final Path folder;
  private final TestStore store;
  private final String zoe;
  private final String bob;

  PeopleTest(@TempDir Path folder) {
    this.folder = folder;
    store = new TestStore(folder.resolve("people.db"));
    zoe = store.add("Zo\u00eb Ng").toString();
    bob = store.add("bob@example.com").toString();
  }

  private static List<String> rows(Run run) {
    assertThat(run.out() + run.err()).doesNotContain("Ng", "example.com");
    return run.out().lines().skip(1).map(row -> row.replaceAll(" +", " ")).toList();
  }

  private List<String> erased() {
    return store.people("", "status", "--erased").exits(0).out().lines().toList();
  }

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("names"), text);
  }

  @Test
  void aFileAsPeopleSaveItIsErasedAndReportedByLine() throws IOException {
    Path names = file("\uFEFF \tZo\u00eb Ng\t \r\n\r\n \t\r\nZo\u00eb Ng");
    assertThat(rows(store.people("", "status", names).exits(0)))
        .containsExactly("1 " + zoe + " live", "4 " + zoe + " live");
    assertThat(rows(store.people("y\n", "erase", names).exits(0)))
        .containsExactly("1 " + zoe + " erased", "4 " + zoe + " already-erased");

    assertThat(erased()).containsExactly(zoe);
    assertThat(rows(store.people("", "status", names).exits(0))).contains("1 - unknown");
    assertThat(store.people("", "status").exits(0).out())
        .isEqualToNormalizingWhitespace("live keys 1 erased keys 1 recheck ms 100");
  }

  @Test
  void anUnknownNameIsAFindingAndTheOthersAreErased() {
    assertThat(rows(store.erase("BOB@example.com\nbob@example.com\n").exits(1)))
        .containsExactly("1 - unknown", "2 " + bob + " erased");
    assertThat(erased()).containsExactly(bob);
  }

  static Stream<byte[]> badLines() {
    return Stream.of(
        "Zo\u00eb Ng".getBytes(ISO_8859_1),
        "Zoe Ng".getBytes(UTF_16),
        "Zoe\tNg".getBytes(UTF_8),
        "Zoe\rNg".getBytes(UTF_8),
        "Ng".repeat(513).getBytes(UTF_8),
        "Ng".repeat(5000).getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("badLines")
  void aBadLineStopsItBeforeAnythingIsErased(byte[] line) throws IOException {
    Path names = file("bob@example.com\n");
    Files.write(names, line, APPEND);
    Run run = store.people("", "erase", "--yes", names).exits(2);
    assertThat(rows(run)).isEmpty();
    assertThat(run.err()).contains("line 2 ");
    assertThat(erased()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "bob@example.com | erase - | add --yes",
        "bob@example.com | erase --yes | one file",
        "'' | erase --yes - | no names",
        "'' | erase --yes bob@example.com | never a name",
        "'' | status Zoe Ng | never a name",
        "bob@example.com | erase --yes --ids - | line 1 is not a key id",
        "bob@example.com | erase --yes --mark-unknown - | add --ids",
        "'' | erase --yes --ids - | no ids",
        "'' | status --ids | one file",
        "'' | status --erased - | --erased",
        "'' | init --recheck-ms 99 | 100"
      })
  void wrongUsageErasesNothingAndQuotesNoName(String in, String line, String fix) {
    Run run = store.people(in, (Object[]) line.split(" ")).exits(2);
    assertThat(rows(run)).isEmpty();
    assertThat(run.err()).contains(fix);
    assertThat(erased()).isEmpty();
  }

  @Test
  void nothingIsErasedWithoutAYes() throws IOException {
    Path names = file("bob@example.com\nbob@example.com\nnobody\n");
    assertThat(store.people("n\n", "erase", names).exits(1).err()).contains("to erase: 1");
    assertThat(store.people("", "erase", names).exits(2).err()).contains("add --yes");
    assertThat(erased()).isEmpty();
  }

  @Test
  void erasuresAreAppliedAgainByIdAfterARestore() throws IOException {
    Path backup = Files.copy(folder.resolve("people.db"), folder.resolve("backup"));
    String late = store.add("late").toString();
    store.erase("bob@example.com\nlate\n").exits(0);
    Path ids = file(String.join("\n", erased()));
    Files.copy(backup, folder.resolve("people.db"), REPLACE_EXISTING);

    assertThat(store.people("", "erase", "--yes", "--no-wait", "--ids", ids).exits(1).out())
        .contains(bob + "  erased", late + "  unknown");
    assertThat(store.people("y", "erase", "--ids", "--mark-unknown", ids).exits(0).out())
        .contains(bob + "  already-erased", late + "  marked");
    assertThat(store.people("", "status", "--ids", ids).exits(0).out())
        .contains(bob + "  erased", late + "  erased");
    assertThat(erased()).containsExactlyInAnyOrder(bob, late);
  }

  @Test
  void aRunWithNothingLeftToEraseStillWaitsForWriters() {
    String url = "jdbc:sqlite:" + folder.resolve("slow.db");
    s4("people", "init", "--store", url, "--recheck-ms", 700).exits(0);
    long start = System.nanoTime();
    Run run = Run.piped("nobody", "people", "erase", "--store", url, "--yes", "-").exits(1);
    assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofMillis(700));
    assertThat(run.err()).contains("waiting 700 ms");
  }

  @ParameterizedTest
  @ValueSource(strings = {"Broken pipe", "No space left on device"})
  void outputThatCannotBeWrittenFailsButCutsNoErasureShort(String problem) {
    OutputStream broken =
        new OutputStream() {
          @Override
          public void write(int b) throws IOException {
            throw new IOException(problem);
          }
        };
    for (String line : List.of("erase --yes -", "status -", "status --erased", "status")) {
      Stream<String> words = Stream.of(("people " + line).split(" "));
      String[] args = Stream.concat(words, Stream.of("--store", store.url)).toArray(String[]::new);
      var in = new ByteArrayInputStream("bob@example.com\nZo\u00eb Ng\n".getBytes(UTF_8));
      assertThat(Main.run(in, broken, OutputStream.nullOutputStream(), args)).as(line).isEqualTo(3);
    }
    assertThat(erased()).containsExactlyInAnyOrder(bob, zoe);
  }

  @Test
  void itSaysWhoHasANewKeyByTheTimeItReturns() {
    OutputStream writerAtWork =
        new ByteArrayOutputStream() {
          @Override
          public void flush() {
            if (toString(UTF_8).contains("erased")) {
              try {
                Thread.sleep(101); // The store's recheck time.
              } catch (InterruptedException e) {
                throw new AssertionError(e);
              }
              store.add("bob@example.com");
            }
          }
        };
    var in = new ByteArrayInputStream("bob@example.com\nZo\u00eb Ng\n".getBytes(UTF_8));
    var err = new ByteArrayOutputStream();
    String[] args = {"people", "erase", "--yes", "--store", store.url, "-"};

    assertThat(Main.run(in, writerAtWork, err, args)).isZero();
    assertThat(err.toString(UTF_8)).contains("line 1 has a new key").doesNotContain("line 2");
  }

  @Test
  void aSecondInitKeepsTheKeysAndTheRecheckTime() {
    store.people("", "init").exits(0);
    assertThat(store.people("", "init", "--recheck-ms", 5000).exits(2).err()).contains("100 ms");
    assertThat(store.add("bob@example.com")).hasToString(bob);
    assertThat(store.people("", "status").out()).containsPattern("recheck ms +100\n");
  }

  @Test
  void onlyInitMakesAStore() {
    Path mistyped = folder.resolve("peple.db");
    assertThat(s4("people", "status", "--store", "jdbc:sqlite:" + mistyped).exits(2).err())
        .contains("s4 people init");
    assertThat(mistyped).doesNotExist();
  }

  @Test
  void aClientsSettingsNameTheStoreUnlessAFlagDoes() throws IOException {
    Path config = file("group.id=g\ns4.fields=a\ns4.person=key\ns4.person.store=" + store.url);
    assertThat(s4("people", "status", "--command-config", config).exits(0).out())
        .containsPattern("live keys +2\n");
    TestStore other = new TestStore(folder.resolve("other.db"));
    assertThat(other.people("", "status", "--command-config", config).exits(0).out())
        .containsPattern("live keys +0\n");
  }
}
