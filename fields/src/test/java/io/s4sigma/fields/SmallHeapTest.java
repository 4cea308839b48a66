package io.s4sigma.fields;

import static io.s4sigma.fields.Fields.json;
import static io.s4sigma.fields.Fields.roundTrip;
import static io.s4sigma.fields.Fields.text;
import static org.assertj.core.api.Assertions.assertThat;

import io.s4sigma.kafka.AnotherJvm;
import java.nio.file.Path;
import java.util.function.IntFunction;
import org.apache.kafka.common.serialization.Serde;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Values that are each harmless do not add up to a full heap. */
class SmallHeapTest {
  @TempDir Path folder;

  @Test
  void newNamesAreForgotten() throws Exception {
    survives("names");
  }

  @Test
  @Tag("slow")
  void newSchemasAreForgotten() throws Exception {
    survives("schemas");
  }

  private void survives(String kind) throws Exception {
    AnotherJvm.run(folder, AnotherJvm.CLASS_PATH, Flood.class, kind, "-Xmx80m", "-XX:+UseSerialGC");
  }

  static final class Flood {
    private Flood() {}

    public static void main(String[] kind) {
      if (kind[0].equals("names")) {
        send(700, n -> json("{'a':1,'") + n + "x".repeat(40_000) + json("':1}"));
        return;
      }
      String lookalike = json("{'schema':{'text':'%d%s'},'payload':null}");
      send(45, n -> lookalike.formatted(n, "x".repeat(1_000_000)));
      send(
          40,
          n -> envelope("'type':'int8','optional':false,'doc':'" + n + "x".repeat(250_000) + "'"));
    }

    private static String envelope(String type) {
      return json(
          "{'schema':{'type':'struct','fields':[{%s,'field':'a'}],'optional':false},'payload':{'a':1}}"
              .formatted(type));
    }

    private static void send(int count, IntFunction<String> values) {
      try (Serde<String> serde = text("s4.fields=a", Fields.ALLOW)) {
        for (int n = 0; n < count; n++) {
          String value = values.apply(n);
          assertThat(roundTrip(serde, value).equals(value)).as("comes back").isTrue();
        }
      }
    }
  }
}
