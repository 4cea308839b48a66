package io.s4sigma.connect;

import static io.s4sigma.connect.Plugins.decrypt;
import static io.s4sigma.connect.Plugins.encrypt;
import static io.s4sigma.connect.Plugins.record;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.fields.encoding.Shape;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.transforms.Transformation;

/** Random schemas that reuse structs. Every record on the way must survive an Avro file. */
class AvroPropertiesTest {
  @Property(seed = "1", tries = 150, shrinking = ShrinkingMode.OFF)
  void valuesSurviveAnyConverterBetweenAndAvroAfter(@ForAll Random random, @ForAll Wire wire) {
    ReusedStructs data = new ReusedStructs(random, true);
    Schema schema = data.schema();
    SinkRecord plain = record(schema, data.value(schema));
    List<String> paths = data.paths(schema);

    SinkRecord stored = wire.carry(sound(apply(encrypt(fields(paths)), plain)));
    SinkRecord back = sound(apply(decrypt(fields(paths), LostTypesTest.ALLOW), stored));

    assertThat(Shape.of(back.value())).isEqualTo(Shape.of(plain.value()));
  }

  @Property(seed = "2", tries = 100, shrinking = ShrinkingMode.OFF)
  void transformsThatSplitThePathsInAnyWayGiveBackTheSchema(@ForAll Random random) {
    ReusedStructs data = new ReusedStructs(random, false);
    Schema schema = data.schema();
    SinkRecord plain = record(schema, data.value(schema));
    List<String> paths = data.paths(schema);

    SinkRecord record = plain;
    for (List<String> some : split(paths, random)) {
      record = sound(apply(encrypt(fields(some)), record));
    }
    for (List<String> some : split(paths, random)) {
      record = sound(apply(decrypt(fields(some), "s4.fields.sealed=*"), record));
    }

    assertThat(record).isEqualTo(plain);
  }

  private static List<List<String>> split(List<String> paths, Random random) {
    Collections.shuffle(paths, random);
    int cut = random.nextInt(paths.size());
    return cut == 0
        ? List.of(paths)
        : List.of(paths.subList(0, cut), paths.subList(cut, paths.size()));
  }

  private static String fields(List<String> paths) {
    return "s4.fields=" + String.join(",", paths);
  }

  private static SinkRecord apply(Transformation<SinkRecord> transform, SinkRecord record) {
    try (transform) {
      return transform.apply(record);
    }
  }

  private static SinkRecord sound(SinkRecord record) {
    assertOneDefinitionForEachName(record.valueSchema(), new HashMap<>());
    assertThat(Shape.of(Wire.AVRO.carry(record).value())).isEqualTo(Shape.of(record.value()));
    return record;
  }

  private static void assertOneDefinitionForEachName(Schema schema, Map<String, Object> seen) {
    if (schema.type() == Schema.Type.STRUCT) {
      List<Field> fields = schema.fields();
      if (schema.name() != null) {
        assertThat(seen.computeIfAbsent(schema.name(), name -> fields)).isEqualTo(fields);
      }
      fields.forEach(field -> assertOneDefinitionForEachName(field.schema(), seen));
    } else if (!schema.type().isPrimitive()) {
      assertOneDefinitionForEachName(schema.valueSchema(), seen);
    }
  }
}
