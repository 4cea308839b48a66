package io.s4sigma.fields.audit;

import io.s4sigma.core.settings.Definitions;
import io.s4sigma.fields.internal.json.JsonRewriter;
import io.s4sigma.fields.internal.json.JsonText;
import io.s4sigma.fields.internal.settings.FieldSerdeSettings;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldChange;
import io.s4sigma.fields.sealing.FieldSettings;
import io.s4sigma.fields.sealing.SealedValues;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.errors.DataException;
import org.jspecify.annotations.Nullable;

/** Finds the fields of {@code s4.fields} in JSON, by the walk that a writer and a reader use. */
public final class NamedFields {
  /**
   * What a JSON value has at the paths.
   *
   * @param sealed the paths at which a record stands
   * @param plain the paths at which something other than a record or null stands
   * @param complete false if a field is absent or out of reach, so that a writer would refuse it
   */
  public record Found(Set<String> sealed, Set<String> plain, boolean complete) {}

  private final JsonRewriter json;
  private final List<String> paths;
  private final boolean mayBeAbsent;

  /** Takes a client's settings, or throws a ConfigException. */
  public NamedFields(Map<String, ?> client) {
    if (!client.containsKey(Definitions.FIELDS)) {
      throw new ConfigException(
          "The settings speak of fields but name no path, and only a schema tells what a tag picks. Give the paths too.");
    }
    Map<String, Object> ofPaths = new HashMap<>(client);
    ofPaths.keySet().removeIf(name -> !name.startsWith(Definitions.FIELDS));
    ofPaths.remove(FieldSettings.TAGS);
    FieldSerdeSettings settings = FieldSerdeSettings.parse(ofPaths);
    mayBeAbsent = settings.fields().allowAbsent();
    json = settings.newJsonRewriter();
    paths = settings.fields().paths().leaves().stream().map(FieldTree::path).toList();
  }

  /** Each as a field's tag covers it. */
  public List<String> paths() {
    return paths;
  }

  public boolean mayBeAbsent() {
    return mayBeAbsent;
  }

  /** Null if the value is not JSON. */
  public @Nullable Found in(byte[] value) {
    JsonText text = JsonText.in(value);
    if (text == null || !text.isJson()) {
      return null;
    }
    Look look = new Look(new LinkedHashSet<>(), new LinkedHashSet<>());
    try {
      var unused = json.changePayload(text, look);
      return new Found(look.sealed, look.plain, true);
    } catch (DataException refused) {
      return new Found(look.sealed, look.plain, false);
    }
  }

  private record Look(Set<String> sealed, Set<String> plain) implements FieldChange {
    @Override
    public Changed inStruct(String path, Schema schema, @Nullable Object value) {
      return new Changed(null, value == null ? null : inMap(path, value));
    }

    @Override
    public Object inMap(String path, Object value) {
      (isSealed(value) ? sealed : plain).add(path);
      return value;
    }

    @Override
    public Schema schema(Schema schema) {
      return schema;
    }
  }

  /** The field serde seals an array of Avro's element by element, and Connect may pass that on. */
  private static boolean isSealed(@Nullable Object value) {
    if (value instanceof List<?> elements) {
      return elements.stream().allMatch(element -> element == null || isSealed(element));
    }
    return value != null && SealedValues.record(value) != null;
  }
}
