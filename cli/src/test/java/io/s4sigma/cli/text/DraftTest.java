package io.s4sigma.cli.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cli.text.SecretFile.Rights;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(OS.WINDOWS)
class DraftTest {
  private static final String SECRET = "keys in the clear";

  @TempDir Path folder;
  private Process writer;

  /** Stops between writing a draft and giving it its name. */
  static final class Writer {
    public static void main(String[] args) throws Exception {
      try (Draft draft = new Draft()) {
        Files.writeString(draft.openIn(Path.of(args[0])), SECRET);
        System.out.println();
        Thread.sleep(120_000);
      }
    }
  }

  private void startWriter() throws IOException {
    writer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                System.getProperty("java.class.path"),
                Writer.class.getName(),
                folder.toString())
            .start();
    assertThat(writer.getInputStream().read()).isEqualTo('\n');
    assertThat(copies()).hasSize(1);
  }

  @AfterEach
  void killWriter() {
    if (writer != null) {
      writer.destroyForcibly();
    }
  }

  private List<Path> copies() throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile)
          .filter(file -> file.toFile().length() == SECRET.length())
          .toList();
    }
  }

  private void edit(Path file) {
    SecretFile.update(file, Rights.SAME, () -> "new".getBytes(UTF_8));
  }

  @Test
  void aSignalLeavesNothing() throws Exception {
    startWriter();
    writer.destroy();
    assertThat(writer.waitFor()).isEqualTo(143);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void theNextEditRemovesADraftOnceItsWriterIsKilled() throws Exception {
    Path file = folder.resolve("s4.keyring");
    startWriter();
    SecretFile.create(file, new byte[1]);
    edit(file);
    assertThat(copies()).hasSize(1);

    writer.destroyForcibly().waitFor();
    edit(file);
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("s4.keyring", ".s4.keyring.lock");
  }

  @Test
  void draftsWithoutALockGoTooAndOtherFilesStay() throws IOException {
    Files.writeString(Files.createDirectory(folder.resolve(".s4-1")).resolve(".s4-2.tmp"), SECRET);
    Files.writeString(Files.createDirectory(folder.resolve(".s4-3")).resolve("draft"), SECRET);
    Files.writeString(folder.resolve(".s4-4.tmp"), SECRET);
    Path kept = Files.createDirectory(folder.resolve(".s4-backup")).resolve("draft");
    Files.writeString(kept, SECRET);
    Files.createSymbolicLink(folder.resolve(".s4-5"), kept.getParent());

    SecretFile.create(folder.resolve("s4.keyring"), new byte[1]);

    assertThat(copies()).containsExactly(kept);
  }
}
