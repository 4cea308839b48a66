package io.s4sigma.streams.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Finds the person for those parts of a record that have none yet. Thread-safe. */
record PersonChoice(PersonSetting setting, RecordKeyChange recordKeys, OutputSealer sealer) {

  /**
   * The value's own comes first, so a name is read only for a record that is nobody's.
   *
   * @param value null for a tombstone, which may stay nobody's
   */
  @Nullable PersonalKey of(
      InputRecord in,
      byte @Nullable [] storedKey,
      @Nullable Opened value,
      List<HeaderChange.Input> opened,
      Target to)
      throws BadRecord {
    PersonalKey own = value == null ? null : value.person();
    if (own != null || !setting.namesOne()) {
      return own;
    }
    byte[] key =
        setting.kind() == PersonSetting.Kind.KEY
            ? recordKeys.open(in.partition().topic(), storedKey)
            : null;
    Headers headers = HeaderChange.plain(opened);
    boolean inHeader = setting.kind() == PersonSetting.Kind.HEADER;
    Header named = inHeader ? headers.lastHeader(setting.argument()) : null;
    if (isJson(named == null ? key : named.value())) {
      if (value == null) {
        return null;
      }
      throw new BadRecord(
          Reason.NO_PERSON.toString(),
          "Its %s looks like JSON. The application names a person by what that holds before it is serialized, so one erasure would miss either its records or the copied ones. Give --person a place that has the bare name, or copy the topic with a client that can read this one."
              .formatted(inHeader ? "header " + setting.argument() : "record key"));
    }
    try {
      return KeyFaults.withKeys(
              () ->
                  Optional.ofNullable(
                      value == null
                          ? sealer
                              .people()
                              .ofTombstone(to.topic(), headers, RecordKey.unserialized(key))
                          : sealer
                              .people()
                              .ofValue(to.topic(), headers, RecordKey.unserialized(key))))
          .orElse(null);
    } catch (S4SerializationException e) {
      throw BadRecord.of(e);
    }
  }

  /** Other serializers' framing has control characters, which no name may have. */
  private static boolean isJson(byte @Nullable [] name) {
    String text = name == null ? "" : new String(name, UTF_8).strip();
    return text.length() > 1
        && ((text.startsWith("\"") && text.endsWith("\""))
            || (text.startsWith("{") && text.endsWith("}")));
  }
}
