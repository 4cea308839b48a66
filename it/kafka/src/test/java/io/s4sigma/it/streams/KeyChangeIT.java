package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.it.support.TestKafka;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A copy that would still need the key that it is made to get rid of. */
@Timeout(300)
class KeyChangeIT {
  private static final String OLD = App.OLD.toKey().toString();
  private static final String NEW = App.NEW.toKey().toString();

  @TempDir Path folder;
  private App app;
  private String in;
  private String out;

  @BeforeEach
  void createInput() {
    app = new App(folder);
    in = TestKafka.newTopic("keyed", 1);
    out = in + ".2";
  }

  private static void write(String topic, Secret key) {
    SessionWriter writer = SessionWriter.unordered(key.toKey());
    Log.write(topic, Log.values(0, 2).stream().map(writer::seal).toList());
  }

  private App.Result rekey() {
    return app.toTheEnd("rekey", in, out, "--create-topics");
  }

  @Test
  void aRekeyToTheSameKeyIsRefused() {
    write(in, App.NEW);

    rekey().failed(2, "no key would change", "s4 keys activate", "--keep-key " + NEW);

    assertThat(Log.topics()).doesNotContain(out);
  }

  @Tag("slow")
  @Test
  void itMayBeConfirmedButNoLaterRunTakesItForAChange() {
    write(in, App.NEW);

    app.toTheEnd("rekey", in, out, "--create-topics", "--keep-key", NEW).succeeded();

    app.verify(in, out).succeeded();
    rekey().failed(2, "no key would change");
  }

  @Test
  void olderRecordsDoNotHideAKeyThatWasNotActivated() {
    Secret added = Secret.random();
    write(in, App.OLD);
    write(in, App.NEW);
    app.set(
        "s4.keyring",
        Keys.keyring(
            Keys.line(App.OLD, "read"), Keys.line(App.NEW, "write"), Keys.line(added, "read")));

    rekey().failed(2, "has not been activated", "s4 keys activate FILE " + added.toKey());
  }

  @Test
  void norDoesAnotherTopicWhoseKeyWasRotated() {
    Secret own = Secret.random();
    write(TestKafka.newTopic(in + ".in.a", 1), App.OLD);
    String forgotten = TestKafka.newTopic(in + ".in.b", 1);
    write(forgotten, own);
    app.set(
        "s4.keyring",
        Keys.keyring(
            Keys.line(App.OLD, "read"),
            Keys.line(App.NEW, "write"),
            Keys.line(own, "write", forgotten, forgotten.replace(".in.", ".out."))));

    app.toTheEnd("rekey", in + ".in.*", in + ".out.*", "--create-topics")
        .failed(2, "every value of " + forgotten);
  }

  @Tag("slow")
  @Test
  void recordsThatProducersWroteUnderTheNewKeyAreInOrder() {
    write(in, App.NEW);
    write(in, App.OLD);
    assertThat(rekey().succeeded().err()).doesNotContain("warning");

    write(in, App.NEW);
    Log.cut(in, 4);

    assertThat(rekey().succeeded().err()).contains("finished: 2 copied");
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"rekey", "decrypt"})
  void fieldsInsideAValueStopItUntilTheirKeyIsKept(String operation) {
    SessionWriter old = SessionWriter.unordered(App.OLD.toKey());
    Log.write(in, List.of(old.seal(withField(Secret.random())), old.seal(withField(App.OLD))));

    app.toTheEnd(operation, in, out, "--create-topics", "--dead-letter-topic", in + ".dead")
        .failed(2, "offset 1 has encrypted fields", "--keep-key " + OLD);
    app.toTheEnd(operation, in, out, "--keep-key", OLD).succeeded();

    app.verify(in, out).succeeded();
  }

  @Tag("slow")
  @Test
  void encryptWrapsSuchFieldsAsTheyAre() {
    Log.write(in, List.of(withField(App.OLD)));

    app.toTheEnd("encrypt", in, out, "--create-topics").succeeded();

    Copies.assertSealedCopy(in, out, App.NEW);
  }

  private static byte[] withField(Secret key) {
    byte[] field =
        SessionWriter.unordered(key.toKey())
            .seal(Log.bytes("4111"), Context.NONE.bindField("card"));
    return Log.bytes("{\"card\":\"" + Base64.getEncoder().encodeToString(field) + "\"}");
  }
}
