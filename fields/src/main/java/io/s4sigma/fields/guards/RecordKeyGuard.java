package io.s4sigma.fields.guards;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cipher.support.Lru;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.Failures;
import io.s4sigma.fields.encoding.ConnectData;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldSettings;
import io.s4sigma.fields.search.Search;
import io.s4sigma.fields.search.Searchable;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a record whose record key repeats a named field. It is for keys that are stored in the
 * clear: callers show it none that will be hidden. Thread-safe.
 *
 * <p>A key's structure is the application's choice, so a field of that name is always refused. Its
 * content may be a customer's choice, so that counts only while it has matched in each of a topic's
 * records. Fields go by their last names, which makes one of {@code before.email} and {@code
 * after.email}.
 */
public final class RecordKeyGuard {
  private static final int MAX_TOPICS = 4096;

  /** Keys are shallow, and a search of one must not cost much. */
  private static final int KEY_DEPTH = 4;

  /** A shorter value may be a part of a key by chance. */
  private static final int MIN_PART = 6;

  private static final String PAYLOAD = ",\"payload\":";

  private final boolean allowed;
  private final Set<String> names;

  private final Map<String, KeyMatches> topics = Collections.synchronizedMap(new Lru<>(MAX_TOPICS));

  public RecordKeyGuard(FieldSettings settings) {
    allowed = settings.allowInRecordKey();
    names = settings.paths().leaves().stream().map(FieldTree::name).collect(Collectors.toSet());
  }

  /** Refuses a key, or a copy of one in some other {@code place}, that has a named field. */
  public void checkNames(String topic, Searchable key, String place, Meters meters) {
    if (!allowed) {
      Consumer<Part> check =
          part -> {
            if (names.contains(part.name)) {
              throw refusal(topic, part.name, place + " has a field of that name", meters);
            }
          };
      key.run(new KeyPlace("", 0, check));
    }
  }

  /** Takes the fields of a record that is no tombstone. */
  public void checkValues(String topic, Searchable key, NamedValues fields, Meters meters) {
    KeyMatches history = allowed ? null : topics.computeIfAbsent(topic, unused -> new KeyMatches());
    if (history == null || history.isHealthy()) {
      return;
    }
    List<Part> parts = new ArrayList<>();
    key.run(new KeyPlace("", 0, parts::add));
    parts.removeIf(part -> part.text().isEmpty());
    if (parts.isEmpty()) {
      return;
    }
    Set<String> present = new HashSet<>();
    Set<String> matches = new HashSet<>();
    fields.forEach(
        (name, value) -> {
          String secret = text(value);
          if (parts.stream().anyMatch(part -> part.shows(name, secret))) {
            matches.add(name);
          } else if (!secret.isEmpty()) {
            present.add(name);
          }
        });
    Optional<String> always = history.add(matches, present);
    if (always.isPresent()) {
      String finding = "the record key has held it in every record so far";
      throw refusal(topic, always.get(), finding, meters);
    }
  }

  private static RuntimeException refusal(String topic, String name, String why, Meters meters) {
    return meters.failed(
        Failures.of(
            Reason.MISCONFIGURED,
            topic,
            "The field '%s' is named, but %s, and that is stored in the clear. Hide the topic's record keys with 's4 keys hide-record-keys', or key the records by something that is not secret: in Debezium, with message.key.columns. If it is no secret there, set %s=allow."
                .formatted(name, why, FieldSettings.IN_RECORD_KEY)));
  }

  /** One form for text, numbers and bytes, as a key is often a field's value in another type. */
  private static String text(Object value) {
    return new String(
        ConnectData.isBytes(value) ? ConnectData.bytes(value) : value.toString().getBytes(UTF_8),
        ISO_8859_1);
  }

  /** One value in a key, which may itself be serialized JSON or Avro. */
  private record Part(String name, Object value) {
    /** Without the schema of Connect's envelope, whose words are no fields of the key. */
    String text() {
      String text = RecordKeyGuard.text(value);
      int payload = text.startsWith("{\"schema\":") ? text.indexOf(PAYLOAD) : -1;
      return payload < 0 ? text : text.substring(payload + PAYLOAD.length());
    }

    boolean shows(String field, String secret) {
      String text = text();
      return name.equals(field)
          || text.contains('"' + RecordKeyGuard.text(field) + '"')
          || (secret.length() < MIN_PART ? text.equals(secret) : text.contains(secret));
    }

    @Override
    public String toString() {
      return "Part";
    }
  }

  private record KeyPlace(String name, int depth, Consumer<Part> action) implements Search {
    @Override
    public @Nullable Search inside(String member) {
      return depth == KEY_DEPTH ? null : new KeyPlace(member, depth + 1, action);
    }

    @Override
    public void found(Object value) {
      action.accept(new Part(name, value));
    }
  }
}
