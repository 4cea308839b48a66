package io.s4sigma.connect.internal.people;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.core.metrics.Meters;
import io.s4sigma.core.records.Failures;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.header.ConnectHeaders;
import org.apache.kafka.connect.header.Header;
import org.apache.kafka.connect.header.Headers;
import org.jspecify.annotations.Nullable;

/** Makes an {@link OwnedHeader} of each header that our header converter is going to seal. */
public final class HeaderOwners {
  private HeaderOwners() {}

  /** Returns a copy, as the worker may come again with the same record. */
  public static <R extends ConnectRecord<R>> R assign(
      R record, Predicate<String> sealed, Supplier<@Nullable PersonalKey> person, Meters meters) {
    Headers headers = new ConnectHeaders();
    for (Header header : record.headers()) {
      if (header.value() == null || !sealed.test(header.key())) {
        headers.add(header);
        continue;
      }
      PersonalKey ours = person.get();
      OwnedHeader earlier = OwnedHeader.of(header.schema(), header.value());
      PersonalKey theirs = earlier == null ? null : earlier.person();
      if (ours != null && theirs != null && ours.id() != theirs.id()) {
        throw meters.failed(
            Failures.of(
                Reason.MISCONFIGURED,
                String.valueOf(record.topic()),
                "Two S4Encrypt transforms find different people in this record, so its header "
                    + header.key()
                    + " could be either's. Move what it holds into a field."));
      }
      OwnedHeader owned =
          new OwnedHeader(
              earlier == null ? header.schema() : earlier.schema(),
              OwnedHeader.valueOf(header),
              ours == null ? theirs : ours);
      headers.add(header.with(null, owned));
    }
    return record.newRecord(
        record.topic(),
        record.kafkaPartition(),
        record.keySchema(),
        record.key(),
        record.valueSchema(),
        record.value(),
        record.timestamp(),
        headers);
  }
}
