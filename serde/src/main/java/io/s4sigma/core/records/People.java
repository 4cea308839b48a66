package io.s4sigma.core.records;

import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.keys.KeysLease;
import io.s4sigma.core.people.PersonName;
import io.s4sigma.core.people.StoreLease;
import io.s4sigma.core.people.WriterRules;
import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * Finds whose record a writer has, and that person's key. Every failure is an {@link
 * S4SerializationException}, and is counted. Thread-safe.
 */
public final class People {
  /** A header that holds ciphertext by now, but still knows what the application gave. */
  public interface Replaced {
    Header given();
  }

  private final PersonSetting setting;
  private final boolean hasStore;
  private final @Nullable StoreLease store;
  private final KeysLease lease;

  People(Settings settings, @Nullable StoreLease store, KeysLease lease) {
    setting = settings.person();
    hasStore = settings.hasPersonStore();
    this.store = store;
    this.lease = lease;
  }

  /** The key of the person with this name, which is made if need be. */
  public PersonalKey named(String topic, @Nullable Object name) {
    return keyOf(topic, required(topic, () -> PersonName.of(name)));
  }

  private PersonName required(String topic, Supplier<PersonName> name) {
    try {
      return name.get();
    } catch (IllegalArgumentException e) {
      throw noPerson(topic, String.valueOf(e.getMessage()));
    }
  }

  private PersonalKey keyOf(String topic, PersonName person) {
    try {
      return Objects.requireNonNull(store, "s4.person names nobody").keyOf(person);
    } catch (S4Exception e) {
      throw lease.get().meters.failed(Failures.of(e, topic));
    }
  }

  /**
   * The key for a record's value and headers, or null if records are no person's.
   *
   * @param key what {@code S4KeySerializer} left, or null if it left nothing
   */
  public @Nullable PersonalKey ofValue(
      String topic, @Nullable Headers headers, @Nullable RecordKey key) {
    return seeksOne(topic) ? keyOf(topic, required(topic, () -> name(topic, headers, key))) : null;
  }

  /** The same for a tombstone's headers, and also null if it names nobody. */
  public @Nullable PersonalKey ofTombstone(
      String topic, @Nullable Headers headers, @Nullable RecordKey key) {
    if (!seeksOne(topic)) {
      return null;
    }
    PersonName name;
    try {
      name = name(topic, headers, key);
    } catch (IllegalArgumentException nobody) {
      return null;
    }
    return keyOf(topic, name);
  }

  private boolean seeksOne(String topic) {
    if (hasStore && setting.kind() == PersonSetting.Kind.UNSET) {
      throw failure(Reason.MISCONFIGURED, topic, WriterRules.NO_PERSON_SET);
    }
    return setting.namesOne();
  }

  /** Throws an IllegalArgumentException if the record has no usable one. */
  private PersonName name(String topic, @Nullable Headers headers, @Nullable RecordKey key) {
    return switch (setting.kind()) {
      case KEY -> PersonName.of(inKey(topic, key));
      case HEADER -> inHeader(topic, headers);
      case FIELD, NONE, UNSET -> PersonName.of(null);
    };
  }

  private @Nullable Object inKey(String topic, @Nullable RecordKey key) {
    if (key == null) {
      throw failure(
          Reason.MISCONFIGURED,
          topic,
          "s4.person is key, but the record's key was not seen. Use S4KeySerializer as the key"
              + " serializer, and name your own in s4.record.key.serializer.");
    }
    return key.given;
  }

  private PersonName inHeader(String topic, @Nullable Headers headers) {
    if (headers == null) {
      throw failure(
          Reason.MISCONFIGURED,
          topic,
          "s4.person names a header, but this serializer was not given the record's headers. Have"
              + " whatever calls it use serialize(topic, headers, value).");
    }
    Header[] all;
    synchronized (headers) { // Another thread may be sealing them, as it sends the same record.
      all = headers.toArray();
    }
    PersonName first = null;
    for (Header each : all) {
      if (each.key().equals(setting.argument())) {
        Header given = each instanceof Replaced replaced ? replaced.given() : each;
        PersonName name = PersonName.of(given.value());
        if (first != null && !first.equals(name)) {
          throw new IllegalArgumentException("is there twice, with different values");
        }
        first = name;
      }
    }
    return first != null ? first : PersonName.of(null);
  }

  /** The counted failure for a name that {@code problem}, as in "is empty". */
  public S4SerializationException noPerson(String topic, String problem) {
    String place =
        switch (setting.kind()) {
          case HEADER -> "the header " + setting.argument();
          case FIELD -> "the field " + setting.argument();
          case KEY, NONE, UNSET -> "the record key";
        };
    return failure(
        Reason.NO_PERSON,
        topic,
        "s4.person looks for the person's name in %s, which %s. Give each record one name there, and send those that are no person's with s4.person=none."
            .formatted(place, problem));
  }

  private S4SerializationException failure(Reason reason, String topic, String message) {
    return lease.get().meters.failed(Failures.of(reason, topic, message));
  }
}
