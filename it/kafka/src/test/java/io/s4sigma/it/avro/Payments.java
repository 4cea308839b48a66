package io.s4sigma.it.avro;

import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.util.ClassSecurityValidator;

/** One payment in each version of its schema. The generated {@link Payment} is the second. */
final class Payments {
  static final String CARD = "4000-0000-0000-0002";

  private static final Schema FIRST =
      SchemaBuilder.record(Payment.class.getName())
          .fields()
          .requiredString("card")
          .optionalString("note")
          .requiredInt("cents")
          .endRecord();

  private static final Schema THIRD =
      SchemaBuilder.record(Payment.class.getName())
          .fields()
          .optionalString("shop")
          .requiredString("card")
          .requiredLong("cents")
          .requiredString("currency")
          .endRecord();

  static {
    // Avro loads only the generated classes that it is told to trust.
    ClassSecurityValidator.setGlobal(
        ClassSecurityValidator.composite(
            ClassSecurityValidator.getGlobal(), type -> type == Payment.class));
  }

  private Payments() {}

  static GenericRecord first() {
    return withCard(FIRST).set("note", "a gift").set("cents", 100).build();
  }

  static Payment second() {
    return new Payment(CARD, 200L, "NOK");
  }

  static GenericRecord third() {
    return withCard(THIRD).set("shop", "oslo").set("cents", 300L).set("currency", "CHF").build();
  }

  private static GenericRecordBuilder withCard(Schema schema) {
    return new GenericRecordBuilder(schema).set("card", CARD);
  }
}
