package io.s4sigma.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BenchCommandTest {
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();
  @TempDir Path folder;

  @Test
  void anUnknownPartIsRefusedWithTheChoices() {
    assertThat(run("--only", "serde,disk")).isEqualTo(2);
    assertThat(err.toString(UTF_8)).contains("serde, broker or storage, not 'disk'");
  }

  @Test
  void aFolderWithoutJavaIsRefusedBeforeAnythingRuns() {
    assertThat(run("--jdk", folder.toString())).isEqualTo(2);
    assertThat(err.toString(UTF_8)).contains("has no bin/java");
  }

  @Test
  void aJdkThatWouldNotBeUsedIsRefused() {
    assertThat(run("--only", "storage", "--jdk", System.getProperty("java.home"))).isEqualTo(2);
    assertThat(err.toString(UTF_8)).contains("serde part alone");
  }

  @Test
  void aSampleThatWouldNotBeUsedIsRefused() {
    assertThat(run("--only", "serde,broker,stalls,timing", "orders.jsonl")).isEqualTo(2);
    assertThat(err.toString(UTF_8)).contains("FILE applies to the parts");
  }

  @Test
  void aMissingSampleLeavesEarlierResultsAlone() throws IOException {
    Path results = Files.writeString(folder.resolve("results.md"), "earlier");
    String missing = folder.resolve("missing").toString();
    assertThat(run("--only", "storage,quota,compression", "--out", folder.toString(), missing))
        .isEqualTo(2);
    assertThat(err.toString(UTF_8)).contains("no such file");
    assertThat(results).hasContent("earlier");
  }

  @Test
  void aPlaceThatCannotBeWrittenFailsBeforeAnythingRuns() throws IOException {
    Path file = Files.createFile(folder.resolve("file"));
    assertThat(run("--out", file.toString())).isEqualTo(3);
    assertThat(err.toString(UTF_8)).contains("s4: error: cannot write to", "--out");
  }

  @Test
  void aCrowdThatWouldNotBeUsedOrIsEmptyIsRefused() {
    assertThat(run("--crowd-people", "5")).isEqualTo(2);
    assertThat(run("--only", "people", "--crowd-records", "5")).isEqualTo(2);
    assertThat(run("--only", "crowd", "--crowd-people", "0")).isEqualTo(2);
    assertThat(err.toString(UTF_8))
        .contains("--crowd-people applies to", "--crowd-records applies to", "at least 1");
  }

  @Test
  @Tag("slow")
  void withoutPostgresAFullRunSaysWhatItLeavesOutAndANamedPartFails() throws IOException {
    Properties before = (Properties) System.getProperties().clone();
    System.setProperty("it.postgres", folder.toString());
    try {
      assertThat(run("--only", "storage,people")).isEqualTo(3);
      assertThat(err.toString(UTF_8)).contains("need PostgreSQL", "apt-get install postgresql");
      // A place that cannot be written ends the run just after it has chosen its parts.
      run("--out", Files.createFile(folder.resolve("file")).toString());
      assertThat(err.toString(UTF_8)).contains("leaving out the part people", "cannot write to");
    } finally {
      System.setProperties(before);
    }
  }

  private int run(String... args) {
    String[] line = Stream.concat(Stream.of("bench"), Stream.of(args)).toArray(String[]::new);
    return Main.run(InputStream.nullInputStream(), OutputStream.nullOutputStream(), err, line);
  }
}
