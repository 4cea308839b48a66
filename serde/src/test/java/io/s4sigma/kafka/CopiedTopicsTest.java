package io.s4sigma.kafka;

import static io.s4sigma.kafka.Clients.failsAs;
import static io.s4sigma.kafka.Clients.keyring;
import static io.s4sigma.kafka.Clients.writer;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.cipher.Context;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Under which other names a value that is bound to its topic opens. */
class CopiedTopicsTest {
  @RegisterExtension final Clients clients = new Clients();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "east.hr.payroll",
        "west.east.hr.payroll",
        "hr.payroll-dlt",
        "hr.payroll.DLT",
        "hr.payroll-retry",
        "hr.payroll-retry-0",
        "hr.payroll-retry-1000-2",
        "east.hr.payroll-retry-0-dlt"
      })
  void aMirrorARetryAndADeadLetterOpenUnlessTheReaderBindsTheTopic(String copy) {
    String keyring = keyring(writer("hr.payroll"));
    for (String bind : List.of("", "none")) {
      byte[] record =
          clients.serializer("s4.keyring", keyring, "s4.bind", bind).serialize("hr.payroll", "v");
      var strict = clients.deserializer("s4.keyring", keyring, "s4.bind", "topic");

      assertThat(clients.deserializer("s4.keyring", keyring).deserialize(copy, record))
          .isEqualTo("v");
      assertThat(failsAs(Reason.UNKNOWN_KEY, () -> strict.deserialize(copy, record)))
          .hasMessageContaining("s4.topic.aliases");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "payroll",
        "hr.payroll.v2",
        "hr.payroll-dead",
        "hr.payroll-retry-x",
        "hr.payroll-dlt-2",
        "east-hr.payroll",
        "-dlt",
        "..."
      })
  void anyOtherNameNeedsAnAlias(String copy) {
    byte[] record = clients.serializer().serialize("hr.payroll", "v");

    assertThat(
            failsAs(Reason.NOT_AUTHENTIC, () -> clients.deserializer().deserialize(copy, record)))
        .hasMessageContaining("s4.topic.aliases");
    var told = clients.deserializer("s4.topic.aliases", copy + "=hr.payroll");
    assertThat(told.deserialize(copy, record)).isEqualTo("v");
    assertThat(told.deserialize("east." + copy + "-dlt", record)).isEqualTo("v");
  }

  @Test
  void aCopyDoesNotOpenInItsSource() {
    var reader = clients.deserializer();
    for (String copy : List.of("east.a", "a-dlt")) {
      byte[] record = clients.serializer().serialize(copy, "v");
      assertThat(reader.deserialize(copy, record)).isEqualTo("v");
      failsAs(Reason.NOT_AUTHENTIC, () -> reader.deserialize("a", record));
    }
  }

  @Test
  void oneTopicMayMixItsNamesAndCountsNoFailureForThat() throws Exception {
    var writer = clients.serializer();
    var reader = clients.deserializer();

    for (String name : List.of("c", "c", "a.b.c", "b.c", "c", "a.b.c")) {
      assertThat(reader.deserialize("a.b.c", writer.serialize(name, name))).isEqualTo(name);
    }
    assertThat(Jmx.metric(clients.key.toKey(), "failures-not-authentic-total")).isEqualTo(0L);
  }

  @Test
  void aMirrorAndItsSourceAreFollowedApartInStreamMode() {
    SessionWriter stream = SessionWriter.ordered(clients.key.toKey(), 0);
    List<byte[]> records =
        IntStream.range(0, 3)
            .mapToObj(n -> stream.seal(("v" + n).getBytes(UTF_8), Context.NONE.bindTopic("a")))
            .toList();
    var reader = clients.deserializer();

    reader.deserialize("a", records.get(0));
    assertThat(reader.deserialize("a", records.get(1))).isEqualTo("v1");
    failsAs(Reason.NOT_SYNCHRONIZED, () -> reader.deserialize("east.a", records.get(2)));
    assertThat(reader.deserialize("a", records.get(2))).isEqualTo("v2");
  }
}
