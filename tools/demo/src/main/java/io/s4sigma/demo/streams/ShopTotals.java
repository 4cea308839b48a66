package io.s4sigma.demo.streams;

import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.state.Stores;

/** An ordinary Streams application that sums orders by shop. It knows nothing of encryption. */
final class ShopTotals {
  static final String APPLICATION = "shops";
  static final String INPUT = "orders";
  static final String OUTPUT = "totals";
  private static final String STORE = "sums";

  /** Every topic that the values pass through. */
  static final List<String> TOPICS =
      List.of(
          INPUT,
          APPLICATION + "-" + STORE + "-repartition",
          APPLICATION + "-" + STORE + "-changelog",
          OUTPUT);

  private static final Schema TOTAL =
      SchemaBuilder.record("Total")
          .fields()
          .requiredInt("orders")
          .requiredLong("cents")
          .requiredString("lastCard")
          .endRecord();

  private ShopTotals() {}

  static Topology topology() {
    StreamsBuilder builder = new StreamsBuilder();
    builder.<String, GenericRecord>stream(INPUT)
        .groupBy((id, order) -> order.get("shop").toString(), Grouped.as(STORE))
        .aggregate(
            ShopTotals::nothing,
            (shop, order, total) -> add(total, order),
            Materialized.as(Stores.inMemoryKeyValueStore(STORE)))
        .toStream()
        .to(OUTPUT);
    return builder.build();
  }

  static GenericRecord nothing() {
    return total(0, 0, "");
  }

  static GenericRecord add(GenericRecord total, GenericRecord order) {
    return total(
        (int) total.get("orders") + 1,
        (long) total.get("cents") + (long) order.get("cents"),
        order.get("card").toString());
  }

  private static GenericRecord total(int orders, long cents, String lastCard) {
    return new GenericRecordBuilder(TOTAL)
        .set("orders", orders)
        .set("cents", cents)
        .set("lastCard", lastCard)
        .build();
  }
}
