package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.fatal;
import static io.s4sigma.connect.Plugins.record;
import static io.s4sigma.connect.Samples.envelope;
import static io.s4sigma.connect.Samples.filled;
import static io.s4sigma.connect.Samples.row;
import static io.s4sigma.connect.Samples.struct;
import static org.apache.avro.SchemaCompatibility.checkReaderWriterCompatibility;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.connect.internal.worker.TaskFailure;
import io.s4sigma.fields.encoding.Shape;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.sink.SinkRecord;
import org.junit.jupiter.api.Test;

/** Under {@code connect.meta.data=false}, an Avro converter drops the parameter s4.type. */
class LostTypesTest {
  static final String ALLOW = "s4.fields.untyped=allow";
  private static final String N = "s4.fields=n";
  private static final Schema NUMBERS =
      struct("acme.Row", "n", Schema.OPTIONAL_INT32_SCHEMA).build();

  private static SinkRecord stored(SinkRecord plain, String... settings) {
    return Wire.AVRO_WITHOUT_PARAMETERS.carry(encrypt(settings).apply(plain));
  }

  private static boolean compatible(List<SinkRecord> records) {
    var schemas = records.stream().map(Wire.AVRO_WITHOUT_PARAMETERS::avroSchema).toList();
    return schemas.stream()
        .flatMap(reader -> schemas.stream().map(w -> checkReaderWriterCompatibility(reader, w)))
        .allMatch(pair -> pair.getResult().getIncompatibilities().isEmpty());
  }

  private static void assertRefused(SinkRecord stored, String... settings) {
    assertThat(fatal(() -> decrypt(settings).apply(stored)))
        .contains("s4.type", "connect.meta.data=false", ALLOW);
  }

  @Test
  void aValueOfAnotherTypeThanANullIsRefusedWhateverCameBefore() {
    SinkRecord number = stored(filled(NUMBERS, 7), N);
    SinkRecord empty = stored(filled(NUMBERS, (Object) null), N);
    var decrypt = decrypt(N);
    for (int round = 0; round < 2; round++) {
      assertThat(fatal(() -> decrypt.apply(number))).contains("Field 'n'", "s4.type");
      assertThat(((Struct) decrypt.apply(empty).value()).get("n")).isNull();
    }
    assertRefused(number, N, "s4.plaintext=accept");
  }

  @Test
  void aSettingOpensWhatIsStoredSoAtThePriceOfSchemasThatClash() {
    List<SinkRecord> plain = List.of(filled(NUMBERS, 7), filled(NUMBERS, (Object) null));
    List<SinkRecord> back =
        plain.stream().map(row -> stored(row, N)).map(decrypt(N, ALLOW)::apply).toList();
    assertThat(back.get(0)).isEqualTo(plain.get(0));
    assertThat(compatible(back)).isFalse();
  }

  @Test
  void aRequiredFieldIsRefusedOnlyWhereItsParentCanBeMissing() {
    Schema row = struct("acme.Row", "n", Schema.INT32_SCHEMA).build();
    SinkRecord always = filled(struct("acme.Top", "row", row).optional().build(), row(7));
    assertThat(
            Shape.of(decrypt("s4.fields=row.n").apply(stored(always, "s4.fields=row.n")).value()))
        .isEqualTo(Shape.of(always.value()));

    String sides = "s4.fields=before.n,after.n";
    Schema event = envelope(struct("acme.Row", "n", Schema.INT32_SCHEMA));
    assertRefused(stored(filled(event, row(1), row(2)), sides), sides);

    Schema list = struct("acme.Top", "rows", SchemaBuilder.array(row).build()).build();
    SinkRecord rows = filled(list, List.of(new Struct(row).put("n", 7)));
    assertRefused(stored(rows, "s4.fields=rows.n"), "s4.fields=rows.n");
  }

  @Test
  void typesThatOnlyLookLikeTheStoredOneAreRefused() {
    String enumeration = "io.confluent.connect.avro.Enum";
    Schema colour =
        SchemaBuilder.string()
            .optional()
            .parameters(Map.of(enumeration, "Colour", enumeration + ".RED", "RED"))
            .build();
    assertRefused(stored(filled(struct("Row", "n", colour).build(), "RED"), N), N);

    Schema price = struct("Row", "n", Decimal.builder(0).optional().build()).build();
    assertRefused(stored(filled(price, BigDecimal.ONE), N, "s4.fields.encoding=bytes"), N);
  }

  @Test
  void namedStringsAndAcceptedPlaintextPass() {
    Schema json = SchemaBuilder.string().name("io.debezium.data.Json").optional().build();
    Schema row = struct("acme.Row", "n", json).build();
    List<SinkRecord> plain = List.of(filled(row, "{}"), filled(row, (Object) null));
    List<SinkRecord> back = plain.stream().map(r -> stored(r, N)).map(decrypt(N)::apply).toList();
    assertThat(back.get(0)).isEqualTo(plain.get(0));
    assertThat(compatible(back)).isTrue();

    SinkRecord unsealed = filled(NUMBERS, 7);
    assertThat(decrypt(N, "s4.plaintext=accept").apply(unsealed)).isEqualTo(unsealed);
  }

  @Property(seed = "3", tries = 60, shrinking = ShrinkingMode.OFF)
  void theRecordsThatPassHaveCompatibleSchemas(@ForAll Random random) {
    ReusedStructs data = new ReusedStructs(random, true);
    Schema schema = data.schema();
    String fields = "s4.fields=" + String.join(",", data.paths(schema));
    List<SinkRecord> back = new ArrayList<>();
    try (var encrypt = encrypt(fields);
        var decrypt = decrypt(fields)) {
      for (int i = 0; i < 6; i++) {
        SinkRecord stored =
            Wire.AVRO_WITHOUT_PARAMETERS.carry(encrypt.apply(record(schema, data.value(schema))));
        try {
          back.add(decrypt.apply(stored));
        } catch (TaskFailure e) {
          assertThat(e).hasMessageContaining(ALLOW);
        }
      }
    }
    assertThat(compatible(back)).isTrue();
  }
}
