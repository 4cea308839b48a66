package io.s4sigma.it.debezium;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What the page says that the broker still sees of an encrypted column. */
class VisibleIT {
  @AutoClose private final Shop shop = new Shop();

  @Test
  void anEnumShowsItsLabelsAndALongLabelShowsItsRows() {
    List<JsonNode> events = snapshot("basic", "gold", "under_investigation_for_payment_fraud");

    assertThat(type(events.get(0), "tier"))
        .contains("basic,gold,under_investigation_for_payment_fraud");
    assertThat(type(events.get(0), "phone")).doesNotContain("not given yet");
    assertThat(length(events.get(0)))
        .isEqualTo(length(events.get(1)))
        .isLessThan(length(events.get(2)));
  }

  @Test
  void aTextColumnWithCodesOfOneLengthShowsNeither() {
    shop.change("ALTER TABLE customers ALTER tier TYPE text");
    List<JsonNode> events = snapshot("B", "G", "U");

    // The version, and an optional string.
    assertThat(type(events.get(0), "tier").chars()).containsExactly(1, 8, 1);
    assertThat(events.stream().map(VisibleIT::length).distinct()).hasSize(1);
  }

  private List<JsonNode> snapshot(String... tiers) {
    for (int id = 0; id < tiers.length; id++) {
      shop.change(
          "INSERT INTO customers (id, email, tier) VALUES (%d, '', '%s')".formatted(id, tiers[id]));
    }
    shop.source.start();
    shop.awaitRecords(shop.customers, tiers.length);
    return Broker.events(shop.customers);
  }

  private static int length(JsonNode event) {
    return event.at("/payload/after/tier").asText().length();
  }

  private static String type(JsonNode event, String column) {
    JsonNode schema = field(field(event.path("schema"), "after"), column);
    return new String(
        Base64.getDecoder().decode(schema.at("/parameters/s4.type").asText()), ISO_8859_1);
  }

  private static JsonNode field(JsonNode struct, String name) {
    return struct
        .path("fields")
        .valueStream()
        .filter(field -> field.path("field").asText().equals(name))
        .findFirst()
        .orElseThrow();
  }
}
