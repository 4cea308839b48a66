package io.s4sigma.it.streams;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.TestKafka;
import io.s4sigma.local.broker.Topics;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** An output that deletes what its input keeps. */
@Timeout(300)
class RetentionIT {
  @TempDir Path folder;
  private App app;
  private String in;
  private String out;

  @BeforeEach
  void createTopics() {
    app = new App(folder);
    in = TestKafka.newTopic("kept", 1);
    out = TestKafka.newTopic("kept-out", 1);
  }

  private App.Result copy() {
    return app.toTheEnd("encrypt", in, out);
  }

  private void followTheHint(App.Result refused) {
    Log.configure(out, refused.err().replaceFirst("(?s).*--add-config ([^']*)'.*", "$1"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        // The input's settings | the output's
        "retention.ms=7200000      | retention.ms=3600000",
        "retention.ms=-1           | retention.ms=604800000",
        "retention.bytes=-1        | retention.bytes=1000000",
        "retention.ms=-1           | cleanup.policy=compact",
        "cleanup.policy=compact    | cleanup.policy=delete",
        "cleanup.policy=compact,min.compaction.lag.ms=9000 | cleanup.policy=compact",
        "cleanup.policy=compact    | cleanup.policy=compact,delete.retention.ms=1"
      })
  void settingsThatDeleteSoonerAreRefusedWithTheOnesToSet(String input, String output) {
    Log.configure(in, input);
    Log.configure(out, output);

    App.Result refused = copy();

    refused.failed(2, out + " would delete records that " + in + " keeps");
    app.run(app.arguments("encrypt", in, out)).failed(2, "would delete records");
    app.verify(in, out).failed(1, "would delete records");
    followTheHint(refused);
    app.verify(in, out).succeeded();
  }

  @Tag("slow")
  @Test
  void theSameSizeLimitIsTooSmallOnceTheRecordsHaveGrown() {
    Log.configure(in, "retention.bytes=5000");
    Log.configure(out, "retention.bytes=5000");
    Log.write(in, Log.values(0, 200));

    App.Result refused = copy();

    refused.failed(1, "with retention.bytes=5000 it would delete copied records");
    app.verify(in, out).failed(1, "retention.bytes=5000");
    followTheHint(refused);
    copy().succeeded();
    app.verify(in, out).succeeded();
  }

  @Tag("slow")
  @Test
  void anOutputMayBeTrimmedOnlyAsFarAsItsInput() {
    Log.write(in, Log.values(0, 6));
    copy().succeeded();

    Log.cut(out, Log.read(out).get(2).offset());
    copy().failed(1, "has deleted copied records", "offset 0", "copy to a new topic");
    Log.cut(in, 3);
    copy().succeeded();
    Log.cut(out, Log.ends(out).values().iterator().next());
    copy().failed(1, "has deleted copied records", "offset 3");

    app.toTheEnd("encrypt", in, out + ".2", "--create-topics").succeeded();
  }

  @Tag("slow")
  @Test
  void orOfRecordsThatHaveExpiredInTheInputToo() {
    Log.configure(in, "retention.ms=3600000");
    long expired = System.currentTimeMillis() - 7_200_000;
    Log.write(
        List.of(
            new ProducerRecord<>(in, 0, expired, null, Log.bytes("old")),
            new ProducerRecord<>(in, 0, null, Log.bytes("new"))));
    copy().succeeded();

    Log.cut(out, 1);

    copy().succeeded();
  }

  @Tag("slow")
  @Test
  void aCopyThatFollowsItsInputGoesOnWhileBothAreTrimmed() {
    String[] options = {"--application-id", in};
    Log.write(in, Log.values(0, 4));
    try (var unused = app.follow("encrypt", in, out, options)) {
      Log.soon().until(() -> Log.read(out).size() == 4);
    }
    Log.cut(in, 2);
    Log.cut(out, Log.read(out).get(3).offset());
    Log.configure(out, "retention.ms=3600000");
    Log.write(in, Log.values(4, 6));

    try (var running = app.follow("encrypt", in, out, options)) {
      Log.soon().until(() -> Log.read(out).size() == 3);
      assertThat(running.result()).isNotDone();
    }

    app.toTheEnd("encrypt", in, out, options).failed(2, "would delete records");
  }

  @Tag("slow")
  @Test
  void aTopicThatARunningPatternTakesUpIsCheckedToo() throws Exception {
    TestKafka.newTopic(in + ".in.first", 1);
    app.set("metadata.max.age.ms", "500");
    try (var running = app.follow("encrypt", in + ".in.*", in + ".out.*", "--create-topics")) {
      var admin = TestKafka.admin();
      Topics.create(admin, in + ".out.late", 1, Map.of("retention.ms", "3600000"));
      Topics.create(admin, in + ".in.late", 1, Map.of());

      running.result().get().failed(2, in + ".out.late would delete records");
    }
  }
}
