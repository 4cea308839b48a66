package io.s4sigma.demo.streams;

import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;

/** A made-up order. The card is the secret that the broker must never hold. */
record Order(String id, String shop, String card, long cents) {
  static final List<Order> SAMPLES =
      List.of(
          new Order("order-1", "lisbon", "4000-0000-0000-1111", 1250),
          new Order("order-2", "oslo", "4000-0000-0000-2222", 8900),
          new Order("order-3", "lisbon", "4000-0000-0000-3333", 4075),
          new Order("order-4", "turin", "4000-0000-0000-4444", 1999),
          new Order("order-5", "oslo", "4000-0000-0000-5555", 350),
          new Order("order-6", "lisbon", "4000-0000-0000-6666", 600));

  private static final Schema SCHEMA =
      SchemaBuilder.record("Order")
          .fields()
          .requiredString("shop")
          .requiredString("card")
          .requiredLong("cents")
          .endRecord();

  GenericRecord toAvro() {
    return new GenericRecordBuilder(SCHEMA)
        .set("shop", shop)
        .set("card", card)
        .set("cents", cents)
        .build();
  }

  @Override
  public String toString() {
    return id + "  " + toAvro();
  }
}
