package io.s4sigma.it.avro;

import static io.s4sigma.it.avro.Payments.CARD;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.s4sigma.it.support.TestKafka;
import java.util.Arrays;
import java.util.Map;
import org.apache.avro.generic.GenericData;
import org.junit.jupiter.api.Test;

/** The Avro settings of docs/guides/fields.md, around a registry's serde. */
class AvroFieldsIT {
  private final AvroTopic topic = new AvroTopic("guides/fields.md", " of Avro");

  @Test
  void aTaggedFieldIsHiddenUnderTheSameSchemaIdAndComesBackInEitherKindOfRecord() throws Exception {
    Payment payment = Payments.second();
    topic.send(Map.of(), payment, null);

    assertThat(payment).isEqualTo(Payments.second());
    assertThat(topic.read(2, Map.of(Vendor.CHOSEN.specificReader, "true")))
        .containsExactly(payment, null);
    assertThat(topic.read(2, Map.of()).get(0))
        .isInstanceOf(GenericData.Record.class)
        .hasToString(payment.toString());
    assertThat(TestKafka.diskContains(topic.name, CARD)).isFalse();
    assertThat(TestKafka.diskContains(topic.name, "NOK")).isTrue();
    assertThat(topic.firstStored()).startsWith(Arrays.copyOf(topic.unwrapped(payment), 5));
  }

  @Test
  void aSchemaWithoutTheTagIsRefusedUntilAPathNamesItsField() throws Exception {
    assertThatThrownBy(() -> topic.send(Map.of(), Payments.first()))
        .hasMessageContaining("the tag 'PII'");

    Map<String, String> byPath = Map.of("s4.fields", "card", "s4.fields.tags", "");
    topic.send(byPath, Payments.first());
    assertThat(topic.read(1, byPath)).containsExactly(Payments.first());
    assertThatThrownBy(() -> topic.read(1, Map.of("s4.fields.absent", "allow")))
        .hasStackTraceContaining("'card' is encrypted, but this reader does not name it");
  }
}
