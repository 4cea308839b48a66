package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.TOPIC;
import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serdes;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Erased fields in the classes that Jackson 2 fills. */
class PrimitiveMembersTest {
  private final TestStore store;

  PrimitiveMembersTest(@TempDir Path folder) throws IOException {
    store = new TestStore(folder);
  }

  @AfterEach
  void close() throws Exception {
    store.close();
  }

  record Boxed(Integer a, int hash) {}

  record Bare(int a) {}

  record Renamed(@JsonProperty("a") boolean paid) {}

  record Snake(long dueCents) {}

  record Holder<T>(List<T> rows, Map<String, T> byName) {}

  static class Base {
    public double a;
  }

  static final class Derived extends Base {}

  static final class Made {
    final Bare kept;

    @JsonCreator
    Made(@JsonProperty("row") Bare given) {
      kept = given;
    }
  }

  private byte[] sealed(String member, String path) {
    return store
        .writer(Serdes.String().serializer(), "s4.fields=" + path, "s4.person=field:id")
        .serialize(TOPIC, json("{'id':'al'," + member + "}"));
  }

  /** A read of JSON that has this member besides its person, into a class. */
  private <T> Supplier<T> into(TypeReference<T> type, String member, String path) {
    ObjectMapper mapper =
        new ObjectMapper()
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .setPropertyNamingStrategy(
                path.contains("_") ? PropertyNamingStrategies.SNAKE_CASE : null);
    Deserializer<T> jackson =
        (topic, bytes) -> {
          try {
            return mapper.readValue(bytes, type);
          } catch (IOException e) {
            throw new AssertionError("This would count as erased for another reason.", e);
          }
        };
    byte[] bytes = sealed(member, path);
    Deserializer<T> reader = store.reader(jackson, "s4.fields=" + path);
    assertThat(reader.deserialize(TOPIC, bytes)).isNotNull();
    return () -> reader.deserialize(TOPIC, bytes);
  }

  @Test
  void aNullThatWouldBeReadAsZeroMakesTheRecordErased() throws Exception {
    var holder = new TypeReference<Holder<Bare>>() {};
    List<Supplier<?>> zeros =
        List.of(
            into(new TypeReference<Bare>() {}, "'a':1", "a"),
            into(new TypeReference<Renamed>() {}, "'a':true", "a"),
            into(new TypeReference<Snake>() {}, "'due_cents':1", "due_cents"),
            into(new TypeReference<Derived>() {}, "'a':1", "a"),
            into(new TypeReference<Made>() {}, "'row':{'a':1}", "row.a"),
            into(holder, "'rows':[null,{'a':1}]", "rows.a"),
            into(holder, "'byName':{'x':{'a':1}}", "byName.x.a"));
    var boxed = into(new TypeReference<Boxed>() {}, "'a':1,'hash':2", "a");
    var wasNull = into(new TypeReference<Boxed>() {}, "'a':1,'hash':null", "a,hash");
    var whole = into(holder, "'rows':[{'a':1}]", "rows");
    byte[] hash = sealed("'hash':1", "hash"); // A String has an int of that name.
    var text = store.reader(Serdes.String().deserializer(), "s4.fields=hash");
    store.erase("al");

    zeros.forEach(read -> refusal(Reason.ERASED, read::get));
    assertThat(store.total("records-erased")).isEqualTo(zeros.size());
    assertThat(boxed.get()).isEqualTo(new Boxed(null, 2));
    assertThat(wasNull.get()).isEqualTo(new Boxed(null, 0));
    assertThat(whole.get().rows()).isNull();
    assertThat(text.deserialize(TOPIC, hash)).isEqualTo(json("{'id':'al','hash':null}"));
  }
}
