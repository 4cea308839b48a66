package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.it.support.TestKafka;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A second run goes on only if the output holds what the group has read, and hides no hole. */
@Timeout(300)
class RerunIT {
  @TempDir Path folder;
  private App app;
  private String in;
  private String out;
  private String group;

  @BeforeEach
  void createTopics() {
    app = new App(folder);
    in = TestKafka.newTopic("again", 2);
    out = TestKafka.newTopic("again-out", 2);
    group = TestKafka.uniqueName("again-group");
  }

  private App.Result copy(String operation, String to, String... more) {
    String[] options =
        Stream.concat(Stream.of("--application-id", group), Stream.of(more)).toArray(String[]::new);
    return app.toTheEnd(operation, in, to, options);
  }

  private App.Result copy() {
    return copy("encrypt", out);
  }

  /** The text is a fixture: it is what release 0.2.0 committed. */
  private void asTheReleaseLeftIt(long offset, String holes) {
    Log.commit(group, in, 0, offset, "s4-copy/1 " + out + " " + Log.id(out) + holes);
    Log.commit(group, in, 1, 0, "s4-copy/1 start");
  }

  @Test
  void anInputThatWasMadeAnewIsRefused() {
    Log.write(in, Log.values(0, 2));
    app.toTheEnd("encrypt", in, out).succeeded();
    Log.write(in, Log.values(2, 4));
    Log.makeAnew(in, 2);
    Log.write(in, Log.values(4, 9));

    App.Result refused = app.toTheEnd("encrypt", in, out);

    assertThat(refused.err()).contains("deleted and made anew", "copy to a new topic");
    assertThat(refused.exitCode()).isNotZero();
    assertThat(Log.read(out)).hasSize(2);
  }

  @Tag("slow")
  @Test
  void soIsOneThatIsMadeAnewUnderARunningCopy() throws Exception {
    Log.write(in, Log.values(0, 2));
    try (var running = app.follow("encrypt", in, out)) {
      Log.soon().until(() -> Log.read(out).size() == 2);
      Log.makeAnew(in, 2);
      Log.write(in, Log.values(2, 9));

      assertThat(running.result().get().err()).containsPattern("error: the input .* deleted");
      assertThat(running.result().get().exitCode()).isNotZero();
    }

    App.Result later = app.toTheEnd("encrypt", in, out);
    assertThat(later.err()).contains("deleted and made anew");
    assertThat(later.exitCode()).isNotZero();
    app.toTheEnd("encrypt", in, out + ".2", "--create-topics").succeeded();
    app.verify(in, out + ".2").succeeded();
  }

  /** An instance may commit to the new topic before it notices. */
  @Tag("slow")
  @Test
  void andOneThatHasTheOldTopicsPosition() {
    Log.write(in, Log.values(0, 2));
    copy().succeeded();
    String receipt = Log.positions(group).get(new TopicPartition(in, 0)).metadata();
    // A transaction's marker may stand between the two records.
    assertThat(receipt).contains(" from=" + in + ":" + Log.id(in)).matches(".* end=[23]");
    Log.makeAnew(in, 2);
    Log.write(in, Log.values(2, 9));
    Log.commit(group, in, 0, 2, receipt);

    copy().failed(1, "the input " + in + " was deleted and made anew", "new --application-id");
  }

  @Tag("slow")
  @Test
  void aCopyGoesOnFromACopyOfItsInputOnceItsGroupIsMoved() {
    String next = in + ".2";
    Log.write(in, Log.values(0, 3));
    copy().succeeded();
    app.toTheEnd("encrypt", in, next, "--create-topics").succeeded();
    app.verify(in, next, "--move-group", group).succeeded();
    Log.write(next, Log.values(3, 5));

    app.toTheEnd("encrypt", next, out, "--application-id", group).succeeded();

    assertThat(Log.read(out)).hasSize(5);
  }

  @Tag("slow")
  @Test
  void aGroupThatHasCopiedNothingDoesNotRepeatWhatAnotherHasCopiedSince() {
    copy().succeeded();
    Log.write(in, Log.values(0, 3));
    app.toTheEnd("encrypt", in, out).succeeded();

    copy().failed(2, "would be repeated");
  }

  @Test
  void inputThatWasDeletedBetweenRunsFailsEveryLaterRun() {
    Log.write(in, Log.values(0, 2));
    copy().succeeded();
    Log.write(in, Log.values(2, 7));
    Log.cut(in, 5);

    copy().failed(1, "offsets 2 to 4 of " + in + "-0 were deleted", "lacks records");
    copy().failed(1, "lacks records of " + in + "-0: input was deleted");

    assertThat(Log.read(out)).hasSize(4);
  }

  @Tag("slow")
  @Test
  void soDoesAllTheInputOfAPartitionThatWasEmptyAtFirst() {
    copy().succeeded();
    Log.write(in, Log.values(0, 3));
    Log.cut(in, 3);

    copy().failed(1, "input was deleted");
  }

  @Tag("slow")
  @Test
  void inputThatIsDeletedBeforeTheFirstRunOrAfterItsCopyIsNoHole() {
    Log.write(in, Log.values(0, 5));
    Log.cut(in, 2);
    copy().succeeded();
    Log.cut(in, 5);
    Log.write(in, Log.values(5, 6));

    copy().succeeded();

    assertThat(Log.read(out)).hasSize(4);
  }

  @Tag("slow")
  @Test
  void withoutTransactionsAHoleIsRememberedToo() {
    app.set("processing.guarantee", "at_least_once").set("commit.interval.ms", "100");
    Log.write(in, Log.values(0, 1));
    copy("decrypt", out, "--create-topics", "--dead-letter-topic", in + ".dead").failed(1, "dead");

    copy("decrypt", out).failed(1, "they became dead letters");
  }

  @Tag("slow")
  @Test
  void anotherOutputIsRefusedThoughItIsNotEmpty() {
    String other = TestKafka.newTopic("other", 2);
    Log.write(other, Log.values(0, 5));
    Log.write(in, Log.values(0, 3));
    copy().succeeded();
    Log.write(in, Log.values(3, 4));

    copy("encrypt", other).failed(2, "has been copying " + in + " to " + out, "--application-id");

    assertThat(Log.read(other)).hasSize(5);
  }

  @Tag("slow")
  @Test
  void anOutputThatWasMadeAnewIsRefusedThoughItIsNotEmpty() {
    Log.write(in, Log.values(0, 3));
    copy().succeeded();
    Log.makeAnew(out, 2);
    Log.write(out, Log.values(0, 5));

    copy().failed(2, out + " is new");
  }

  @Tag("slow")
  @Test
  void aRunThatCopiedNothingDoesNotTieTheGroupToItsOutput() {
    Log.write(in, Log.values(0, 3));
    copy("decrypt", out).failed(1, "not-encrypted");

    copy("encrypt", in + ".s4", "--create-topics").succeeded();

    Copies.assertSealedCopy(in, in + ".s4", App.NEW);
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"exactly_once_v2", "at_least_once"})
  void aPositionThatExpiredOrWasRewoundRepeatsNothing(String guarantee) {
    app.set("processing.guarantee", guarantee).set("commit.interval.ms", "100");
    Log.write(in, Log.values(0, 5));
    copy().succeeded();
    assertThat(Log.read(out)).hasSize(5);
    var ends = Log.ends(out);

    Log.commit(group, in, 0, 3);
    copy().failed(2, "has no receipt");
    Log.get(TestKafka.admin().deleteConsumerGroups(List.of(group)).all());
    copy().failed(2, "would be repeated");
    Log.cut(out, 2);
    copy().failed(2, "would be repeated");

    assertThat(Log.ends(out)).isEqualTo(ends);
  }

  @Tag("slow")
  @Test
  void norDoesANewGroupIfTheFirstRecordBecameADeadLetter() {
    byte[] good = SessionWriter.unordered(App.OLD.toKey()).seal(Log.bytes("good"));
    Log.write(in, List.of(Log.bytes("plain"), good));
    copy("rekey", out, "--create-topics", "--dead-letter-topic", in + ".dead").failed(1, "dead");

    app.toTheEnd("encrypt", in, out).failed(2, "would be repeated");
  }

  @Tag("slow")
  @Test
  void aReceiptForAnOutputThatWasNeverWrittenIsRefused() {
    Log.write(in, Log.values(0, 3));
    asTheReleaseLeftIt(3, "");

    copy().failed(2, "it would lack those records");
  }

  @Tag("slow")
  @Test
  void aPositionPastTheEndOfTheInputIsALogThatWasCut() {
    Log.write(in, Log.values(0, 3));
    copy().succeeded();
    asTheReleaseLeftIt(9, "");

    copy().failed(3, "ends before offset 9");
  }

  @Test
  void anotherApplicationsGroupIsLeftAlone() {
    Log.write(in, Log.values(0, 5));
    Log.write(out, List.of(Log.bytes("other")));
    app.set("application.id", group);
    String origin = group + " (from application.id in --command-config)";

    try (var unused = Log.member(group, in)) {
      app.toTheEnd("encrypt", in, out).failed(2, origin, "in use by another application");
    }
    Log.commit(group, out, 0, 1);
    app.toTheEnd("encrypt", in, out).failed(2, origin, "is not this copy's");
    Log.commit(group, in, 0, 0);
    app.toTheEnd("encrypt", in, out).failed(2, origin, "has no receipt");
    Log.commit(group, in, 0, 2);
    var before = Log.positions(group);
    App.Result refused = app.toTheEnd("encrypt", in, out);

    refused.failed(2, origin, "has no receipt", "remove application.id from the file");
    assertThat(refused.err()).doesNotContain("delete");
    assertThat(Log.positions(group)).isEqualTo(before);
    assertThat(Log.read(out)).hasSize(1);
  }

  @Tag("slow")
  @Test
  void soIsOneThatHappensToBeWhereTheCopyIs() {
    Log.write(in, Log.values(0, 3));
    app.toTheEnd("encrypt", in, out).succeeded();
    Log.commit(group, in, 0, 3);
    Log.write(in, Log.values(3, 5));

    copy().failed(2, "has no receipt");
    app.set("application.id", group).toTheEnd("encrypt", in, out).failed(2, "has no receipt");
  }

  /** Release 0.1.0 left the metadata to Streams, which stores its stream time there. */
  private void copyWithoutReceipts(int records) {
    Log.write(in, Log.values(0, records));
    copy().succeeded();
    Log.commit(group, in, 0, records, "AgAAAYzCUfQA");
  }

  @Test
  void aCopyWithoutReceiptsIsLeftAsItIsAndANewOneHasEveryRecord() {
    copyWithoutReceipts(3);
    Log.write(in, Log.values(3, 5));
    var positions = Log.positions(group);
    var ends = Log.ends(out);

    copy().failed(2, "has no receipt", "copy to a new topic, with a new --application-id");
    app.toTheEnd("encrypt", in, out + ".2", "--create-topics", "--application-id", group + "-2")
        .succeeded();

    assertThat(app.verify(in, out + ".2").succeeded().out()).contains("5 records");
    assertThat(Log.positions(group)).isEqualTo(positions);
    assertThat(Log.ends(out)).isEqualTo(ends);
  }

  @Tag("slow")
  @Test
  void itGoesOnOnceTheReleaseHasAddedThemThoughTheInputIsTrimmed() {
    copyWithoutReceipts(3);
    Log.write(in, Log.values(3, 5));
    Log.cut(in, 3);

    copy().failed(2, "has no receipt", "once with release 0.2.0");
    asTheReleaseLeftIt(3, "");
    copy().succeeded();

    assertThat(Log.read(out)).hasSize(5);
  }

  @Test
  void aCopyThatTheReleaseBeganGoesOn() {
    Log.write(in, Log.values(0, 3));
    app.toTheEnd("encrypt", in, out).succeeded();
    asTheReleaseLeftIt(3, "");
    Log.write(in, Log.values(3, 5));
    Log.write(List.of(new ProducerRecord<>(in, 1, null, Log.bytes("other"))));

    app.set("application.id", group).toTheEnd("encrypt", in, out).succeeded();

    assertThat(app.verify(in, out).succeeded().out()).contains("6 records");
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {" dead-letters", " deleted", " uncounted"})
  void theReleasesHolesAreNotForgotten(String hole) {
    Log.write(in, Log.values(0, 3));
    asTheReleaseLeftIt(2, hole);

    copy().failed(1, "finished: 1 copied", "lacks records");

    assertThat(Log.positions(group).get(new TopicPartition(in, 0)).metadata()).contains(hole);
  }
}
