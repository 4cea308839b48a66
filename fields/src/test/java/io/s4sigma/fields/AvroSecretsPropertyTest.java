package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.around;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.S4SerializationException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** However a schema and its records are built, a secret is hidden or its record is refused. */
class AvroSecretsPropertyTest {
  private static final int SCHEMAS = 120;

  /** In the last four, two definitions of one record may disagree. */
  enum Way {
    ONE_OBJECT_FOR_EACH_TYPE,
    A_NEW_OBJECT_FOR_EACH_USE,
    PARSED,
    NESTED_RECORDS_FROM_EQUAL_SCHEMAS,
    NESTED_RECORDS_WITHOUT_TAGS,
    NESTED_RECORDS_IN_ANOTHER_ORDER,
    NESTED_RECORDS_WITH_OTHER_NAMES,
    A_PARENT_THAT_HAS_LOST_TAGS,
    USES_THAT_HAVE_LOST_TAGS;

    boolean isSound() {
      return compareTo(NESTED_RECORDS_IN_ANOTHER_ORDER) < 0;
    }
  }

  /** A field of bytes, of a string or of a record, in any nest of arrays and unions with null. */
  private record Member(String name, boolean secret, boolean bytes, Type record, String nest) {}

  private record Type(String name, List<Member> members) {}

  @ParameterizedTest
  @EnumSource(Way.class)
  void noStoredByteShowsASecret(Way way) {
    int refused = 0;
    int hidden = 0;
    for (int seed = 0; seed < SCHEMAS; seed++) {
      Sample sample = new Sample(way, new Random(seed));
      List<String> selections = new ArrayList<>(List.of("s4.fields.tags=PII"));
      selections.add("s4.fields=" + String.join(",", paths(sample.root, "")));
      for (String selection : selections) {
        Schema registered = new Schema.Parser().parse(sample.asRegistered(sample.root).toString());
        try (Serde<GenericRecord> serde = around(Avro.serde(registered), selection)) {
          byte[] stored;
          try {
            stored = serde.serializer().serialize(TOPIC, sample.record);
          } catch (S4SerializationException e) {
            assertThat(way.isSound()).as("seed %d: %s", seed, e.getMessage()).isFalse();
            refused++;
            continue;
          }
          String text = new String(stored, ISO_8859_1);
          List<String> secrets = selection.contains("tags") ? sample.tagged : sample.secrets;
          assertThat(secrets).as("seed %d, %s", seed, selection).noneMatch(text::contains);
          assertThat(Avro.write(serde.deserializer().deserialize(TOPIC, stored)))
              .as("seed %d, %s", seed, selection)
              .isEqualTo(Avro.write(sample.record));
          hidden += secrets.size();
        }
      }
    }
    assertThat(hidden).isGreaterThan(SCHEMAS / 2);
    assertThat(refused > 0).isEqualTo(!way.isSound());
  }

  private static List<String> paths(Type type, String prefix) {
    List<String> paths = new ArrayList<>();
    for (Member member : type.members) {
      if (member.record != null) {
        paths.addAll(paths(member.record, prefix + member.name + "."));
      } else if (member.secret) {
        paths.add(prefix + member.name);
      }
    }
    return paths;
  }

  private static final class Sample {
    final Way way;
    final Random random;
    final Type root;
    final GenericRecord record;
    final Map<Type, Schema> shared = new HashMap<>();
    final List<String> secrets = new ArrayList<>();

    /** Those that the record's own schema tags, or the registered one. */
    final List<String> tagged = new ArrayList<>();

    final Map<String, Schema> registered = new HashMap<>();

    Sample(Way way, Random random) {
      this.way = way;
      this.random = random;
      List<Type> types = new ArrayList<>();
      for (int n = 2 + random.nextInt(3); n > 0; n--) {
        types.add(type(types));
      }
      root = types.get(types.size() - 1);
      Schema schema = declared(root);
      record =
          record(root, way == Way.PARSED ? new Schema.Parser().parse(schema.toString()) : schema);
    }

    Type type(List<Type> earlier) {
      List<Member> members = new ArrayList<>(List.of(new Member("s", true, false, null, "")));
      for (int n = 1 + random.nextInt(4); n > 0; n--) {
        boolean nested = !earlier.isEmpty() && random.nextBoolean();
        members.add(
            new Member(
                "f" + n,
                !nested && random.nextBoolean(),
                random.nextInt(4) == 0,
                nested ? earlier.get(random.nextInt(earlier.size())) : null,
                List.of("", "", "?", "*", "?*", "*?").get(random.nextInt(6))));
      }
      Collections.shuffle(members, random);
      return new Type("T" + earlier.size(), members);
    }

    Schema declared(Type type) {
      Schema known = shared.get(type);
      if (known != null
          && way != Way.A_NEW_OBJECT_FOR_EACH_USE
          && way != Way.USES_THAT_HAVE_LOST_TAGS) {
        return known;
      }
      boolean mayLose =
          way == Way.A_PARENT_THAT_HAS_LOST_TAGS || way == Way.USES_THAT_HAVE_LOST_TAGS;
      boolean tags = !mayLose || type.equals(root) || random.nextInt(3) > 0;
      Schema schema = schema(type, type.members, tags, this::declared);
      shared.put(type, schema);
      registered.putIfAbsent(type.name, schema);
      return schema;
    }

    /** What a reader gets from a registry, which keeps only the first definition of a name. */
    Schema asRegistered(Type type) {
      boolean tags = registered.get(type.name).getField("s").hasProps();
      return schema(type, type.members, tags, this::asRegistered);
    }

    /** The schema from which a nested record is built. */
    Schema own(Type type, Schema declared) {
      List<Member> members = new ArrayList<>(type.members);
      switch (way) {
        case NESTED_RECORDS_IN_ANOTHER_ORDER -> Collections.shuffle(members, random);
        case NESTED_RECORDS_WITH_OTHER_NAMES ->
            members.add(0, new Member("x", true, false, null, ""));
        case NESTED_RECORDS_FROM_EQUAL_SCHEMAS,
            NESTED_RECORDS_WITHOUT_TAGS,
            A_PARENT_THAT_HAS_LOST_TAGS -> {}
        default -> {
          return declared;
        }
      }
      return schema(type, members, way != Way.NESTED_RECORDS_WITHOUT_TAGS, this::declared);
    }

    static Schema schema(
        Type type, List<Member> members, boolean tags, Function<Type, Schema> nested) {
      List<Schema.Field> fields = new ArrayList<>();
      for (Member member : members) {
        Schema schema =
            member.record != null
                ? nested.apply(member.record)
                : Schema.create(member.bytes ? Schema.Type.BYTES : Schema.Type.STRING);
        for (char layer : member.nest.toCharArray()) {
          schema =
              layer == '*'
                  ? Schema.createArray(schema)
                  : Schema.createUnion(Schema.create(Schema.Type.NULL), schema);
        }
        Schema.Field field = new Schema.Field(member.name, schema);
        if (tags && member.secret) {
          field.addProp("confluent:tags", List.of("PII"));
        }
        fields.add(field);
      }
      return Schema.createRecord(type.name, null, null, false, fields);
    }

    GenericRecord record(Type type, Schema schema) {
      GenericRecord made = new GenericData.Record(schema);
      for (Schema.Field field : schema.getFields()) {
        Member member =
            type.members.stream()
                .filter(one -> one.name.equals(field.name()))
                .findAny()
                .orElse(new Member("x", true, false, null, ""));
        Schema.Field stored = registered.get(type.name).getField(field.name());
        made.put(
            field.pos(),
            value(
                member, field.schema(), field.hasProps() || (stored != null && stored.hasProps())));
      }
      return made;
    }

    Object value(Member member, Schema schema, boolean tag) {
      return switch (schema.getType()) {
        case UNION -> random.nextInt(4) == 0 ? null : value(member, schema.getTypes().get(1), tag);
        case ARRAY -> {
          List<Object> elements = new ArrayList<>();
          for (int n = random.nextInt(3); n > 0; n--) {
            elements.add(value(member, schema.getElementType(), tag));
          }
          yield elements;
        }
        case RECORD -> record(member.record, own(member.record, schema));
        default -> {
          String text = (member.secret ? "secret-" : "open-") + random.nextLong();
          if (member.secret) {
            secrets.add(text);
          }
          if (tag) {
            tagged.add(text);
          }
          yield member.bytes ? ByteBuffer.wrap(text.getBytes(ISO_8859_1)) : text;
        }
      };
    }
  }
}
