package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.it.support.TestKafka;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The input is under the old key, which is for that topic alone. */
@Timeout(300)
class KeyReachIT {
  private static final String OLD = App.OLD.toKey().toString();
  private static final String NEW = App.NEW.toKey().toString();

  @TempDir Path folder;
  private String in;
  private String out;

  @BeforeEach
  void createInput() {
    in = TestKafka.newTopic("payments", 1);
    out = in + ".2";
    SessionWriter writer = SessionWriter.unordered(App.OLD.toKey());
    Log.write(in, Log.values(0, 3).stream().map(writer::seal).toList());
  }

  private App with(String oldRole, String... newPatterns) {
    String keyring =
        Keys.keyring(Keys.line(App.OLD, oldRole, in), Keys.line(App.NEW, "write", newPatterns));
    return new App(folder).set("s4.keyring", keyring);
  }

  @Test
  void aKeyForAllTopicsIsRefusedUnlessItIsNamed() {
    App app = with("write");
    app.toTheEnd("rekey", in, out, "--create-topics")
        .failed(2, "(all topics; format 1)", "--to-key " + NEW);
    app.toTheEnd("rekey", in, out, "--create-topics", "--to-key", OLD)
        .failed(2, "writes no output topic");
    assertThat(Log.topics()).doesNotContain(out);

    App.Result named = app.toTheEnd("rekey", in, out, "--create-topics", "--to-key", NEW);

    assertThat(named.succeeded().err())
        .contains(
            "read: key %s (%s; format 1); written: key %s (all topics; format 1)"
                .formatted(OLD, in, NEW));
  }

  @Tag("slow")
  @Test
  void aKeyThatOnlyReadsIsNoticedAtItsFirstRecordWhichIsNoDeadLetter() {
    with("read")
        .toTheEnd("encrypt", in, out, "--create-topics", "--dead-letter-topic", in + ".dead")
        .failed(2, "--to-key " + NEW);

    assertThat(Log.ends(out).values()).containsOnly(0L);
    assertThat(Log.ends(in + ".dead").values()).containsOnly(0L);
  }

  @Tag("slow")
  @Test
  void aKeyOfTheCopysOwnNeedsNoName() {
    assertThat(with("write", out).toTheEnd("rekey", in, out, "--create-topics").succeeded().err())
        .doesNotContain("warning");
  }
}
