package io.s4sigma.demo.erase;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.s4sigma.cli.Main;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.local.broker.EmbeddedKafka;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class EraseDemoTest {
  @Test
  void showsOnePersonErasedAndBackOnOneScreen() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int exitCode = Main.run(InputStream.nullInputStream(), out, out, "demo", "erase");
    String screen = out.toString(UTF_8);
    assertThat(exitCode).as(screen).isZero();
    assertThat(screen)
        .containsPattern("a copy of the topic +orders of Ada 2, Bob 2, Cleo 2\\R")
        .containsPattern("the copy from before +orders of Ada 2, Bob 0, Cleo 2\\R")
        .containsPattern("keys in the store's files +Ada's, Cleo's\\R")
        .containsPattern("a new reader +orders of Ada \\d+, Bob 1, ")
        .containsPattern("backup of the store +orders of Ada 2, Bob 2, Cleo 2\\R")
        .contains("OK: ");
    assertThat(screen.lines()).hasSizeLessThan(31).allMatch(line -> line.length() <= 80);
  }

  @Test
  @Tag("slow")
  void anErasureThatDoesNothingFailsTheDemo() throws IOException {
    assertThat(failureWith((store, name) -> {})).contains("that reader, from the start", "Bob 2");
  }

  @Test
  @Tag("slow")
  void aKeyThatIsLeftInAFileFailsTheDemo() throws IOException {
    String failure =
        failureWith(
            (store, name) -> {
              Path file = Path.of(store.url().substring("jdbc:sqlite:".length()));
              try {
                Files.copy(
                    file.getParent().resolveSibling("backup.db"), file.resolveSibling("old"));
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
              store.erase(name);
            });
    assertThat(failure).contains("the store's files have these keys: Ada's, Bob's, Cleo's");
  }

  private static String failureWith(BiConsumer<DemoStore, String> eraser) throws IOException {
    StringWriter screen = new StringWriter();
    try (DemoStore store = DemoStore.create();
        EmbeddedKafka kafka = EmbeddedKafka.start()) {
      Walkthrough demo = new Walkthrough(kafka, store, new PrintWriter(screen));
      Failure failure =
          assertThatExceptionOfType(Failure.class)
              .isThrownBy(() -> demo.run(name -> eraser.accept(store, name)))
              .actual();
      assertThat(failure.exitCode()).isEqualTo(Failure.FINDING);
      assertThat(screen.toString()).doesNotContain("OK: ");
      return String.valueOf(failure.getMessage());
    }
  }
}
