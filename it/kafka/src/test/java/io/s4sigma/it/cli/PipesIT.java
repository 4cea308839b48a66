package io.s4sigma.it.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.it.support.FlakyProvider;
import io.s4sigma.it.support.TestKafka;
import java.nio.file.Files;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PipesIT extends ToolCase {
  @Test
  void bytesComeBackAsTheyWereAndNeverReachTheDisk() {
    String lines = "card 4111-1111\n\n\u00ff\0\033[2J\n";
    s4.pipe(0, lines, "produce --partition 1");
    assertThat(s4.run(0, ALL).out()).isEqualTo(lines);
    assertThat(TestKafka.diskContains(s4.topic, "4111-1111")).isFalse();
    assertThat(s4.run(0, "consume --partition 1 --offset 2 --max-messages 1 --json").out())
        .startsWith("{\"partition\":1,\"offset\":2,")
        .endsWith("\"key\":null,\"valueBase64\":\"/wAbWzJK\"}\n");
    assertThat(s4.run(0, "consume --timeout-ms 200").out()).isEmpty();
  }

  @Test
  void boundKeysAndTombstonesSurviveWithAnApplicationsOwnSettings() throws Exception {
    s4.configure(
        "s4.bind=topic,key",
        "config.providers=file",
        "config.providers.file.class=org.apache.kafka.common.config.provider.FileConfigProvider",
        "s4.keyring.path=${file:"
            + Files.writeString(folder.resolve("p"), "at=" + s4.keyring)
            + ":at}",
        "s4.serializer=com.example.NotHere",
        "group.id=" + s4.topic);
    s4.pipe(
        0,
        "a:1:2\n\nb:-\n-:3\n\r\n",
        "produce KEYLESS --key-separator : --null-marker - --partition 0");
    assertThat(s4.run(0, ALL + " KEYLESS --print-key --print-partition --print-offset").out())
        .isEqualTo(
            """
            Partition:0\tOffset:0\ta\t1:2
            Partition:0\tOffset:1\tb\tnull
            Partition:0\tOffset:2\tnull\t3
            """);
    assertThat(TestKafka.admin().listGroups().all().get())
        .noneMatch(g -> g.groupId().equals(s4.topic));
    s4.run(0, "audit");
  }

  @Test
  void anOutageOfTheKeyProviderIsNoBadRecordToSkip() throws Exception {
    s4.pipe(0, "1\n", "produce");
    s4.configure(
        "s4.key.provider=" + FlakyProvider.class.getName(),
        "s4.key.provider.path=unused",
        "s4.key.provider.failures=1000");

    assertThat(s4.run(3, ALL + " KEYLESS --skip-message-on-error").err())
        .contains("keys-unavailable")
        .doesNotContain("skipped");
  }

  @Test
  void aGroupResumesInStreamModeAfterWhatItPrinted() throws Exception {
    s4.configure("s4.sync.interval=0", "s4.unsynchronized=skip", "default.api.timeout.ms=29000");
    s4.pipe(0, "1\n2\n3\n4\n5\n", "produce --partition 0");
    String group = ALL + " --group " + TestKafka.uniqueName("cli");
    assertThat(s4.run(0, group + " --max-messages 2").out()).isEqualTo("1\n2\n");
    assertThat(s4.run(0, group).out()).isEqualTo("3\n4\n5\n");
    assertThat(s4.run(0, "inspect --offset 3").out())
        .containsPattern("flags +ORDERED TOPIC STREAM\n")
        .containsPattern("outcome +ok");
  }

  @Test
  void aBadRecordStopsTheConsumerUnlessItMaySkip() throws Exception {
    s4.pipe(0, "before\n", "produce --partition 0");
    write(new byte[] {'p'});
    s4.pipe(0, "after\n", "produce --partition 0");
    Tool.Result stopped = s4.run(1, ALL);
    assertThat(stopped.out()).isEqualTo("before\n");
    assertThat(stopped.err()).contains("partition 0, offset 1: not-encrypted");
    assertThat(s4.run(1, ALL + " --skip-message-on-error").out()).isEqualTo("before\nafter\n");
  }

  @Test
  void aBadLineIsNamedAndThoseBeforeItAreStored() throws Exception {
    assertThat(s4.pipe(2, "k:v\nsecret\nk:w\n", "produce --key-separator :").err())
        .contains("lines stored: 1", "line 2: it has no key separator")
        .doesNotContain("secret");
    s4.configure("max.request.size=1000");
    assertThat(s4.pipe(1, "x".repeat(900) + "\nnext\n", "produce").err())
        .contains("lines stored: 0", "line 1", "max.request.size");
    assertThat(s4.run(0, ALL).out()).isEqualTo("v\n");
  }

  @Test
  void aRefusedLineFailsWhateverAnApplicationSettlesFor() throws Exception {
    String small = TestKafka.newTopic("small", 1, Map.of("max.message.bytes", "100"));
    s4.configure(
        "acks=0",
        "retries=0",
        "enable.idempotence=false",
        "max.in.flight.requests.per.connection=9",
        "s4.sync.interval=0");
    assertThat(s4.pipe(1, "too large\n", "produce --topic " + small).err())
        .contains("lines stored: 0");
    assertThat(s4.pipe(0, "1\r2\r", "produce --partition 0").err()).contains("each CR");
    assertThat(s4.run(0, ALL).out()).isEqualTo("1\n2\n");
  }

  @Test
  void whatIsNotThereIsNamed() {
    for (String command : new String[] {"consume", "audit", "inspect --offset 0"}) {
      assertThat(s4.run(2, command + " --topic cli-absent").err()).contains("no topic cli-absent");
    }
    assertThat(s4.pipe(2, "x", "produce --partition 2").err()).contains("give 0 to 1");
    assertThat(s4.run(2, "consume --partition 0 --offset 9").err()).contains("no offset 9");
    assertThat(s4.run(2, "inspect --offset 0").err()).contains("no record at offset 0");
  }
}
