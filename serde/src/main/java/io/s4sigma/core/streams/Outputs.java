package io.s4sigma.core.streams;

import io.s4sigma.core.misuse.StreamsThreads;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.records.Sealer;
import io.s4sigma.core.settings.PersonSetting.Kind;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import org.jspecify.annotations.Nullable;

/**
 * Tells an application's outputs, which are one person's, from its state, which mixes people. Only
 * what is known to be state counts as such, since nothing that does can be erased. Thread-safe.
 */
public final class Outputs {
  private final Sealer sealer;
  private final Kind person;
  private final boolean mayHavePeople;
  private final boolean inSerde;

  public Outputs(Sealer sealer, Settings settings, boolean inSerde) {
    this.sealer = sealer;
    this.inSerde = inSerde;
    person = settings.person().kind();
    mayHavePeople = settings.hasPersonStore() && person != Kind.NONE;
    if (person == Kind.KEY) {
      SentKey.want();
    }
  }

  /**
   * Whether a value is to be sealed for its person. Throws if it is, and the key or the header that
   * would name them may be another record's.
   *
   * @param key what the key's serializer left for this record, if anything
   */
  public boolean needsPerson(String topic, @Nullable RecordKey key) {
    if (!mayHavePeople || !(inSerde || StreamsThreads.isOne())) {
      return mayHavePeople;
    }
    SerdeCaller caller = SerdeCaller.writing(topic);
    if (caller == SerdeCaller.STATE || (caller == SerdeCaller.SINK && isRepartition(topic))) {
      return false;
    }
    if (person == Kind.KEY && (key == null || !SentKey.wasFor(topic))) {
      throw refusal(
          topic,
          "s4.person is key, but the record's key was not seen. Use S4KeySerde for the keys of this"
              + " topic, or in a producer S4KeySerializer.");
    }
    if (person == Kind.HEADER && caller == SerdeCaller.SINK && !HeaderOrigin.isOwn(topic)) {
      throw refusal(
          topic,
          "s4.person names a header, but this result may have the headers of another record: it"
              + " comes from a table's cache, an aggregation, a suppression, a join of two streams"
              + " or tables, or a store before a repartition. Use s4.person=key or field:PATH for"
              + " this output.");
    }
    return true;
  }

  /** For a sink's topic that the topology does not show as internal. */
  private boolean isRepartition(String topic) {
    if (!Layout.mayRepartition(topic)) {
      return false;
    }
    if (!StreamsThreads.isOne()) {
      return true; // A test driver, from which nothing reaches a broker.
    }
    Layout layout = Layout.ofThread();
    if (layout != null && layout.hasSink(topic)) {
      return false;
    }
    throw refusal(
        topic,
        "This is named like a repartition topic, and we cannot tell whether it is one, or an output"
            + " that needs a person. Give an output another name. Give a repartition a serde with"
            + " s4.person=none.");
  }

  private S4SerializationException refusal(String topic, String message) {
    return sealer.meters().failed(Failures.of(Reason.MISCONFIGURED, topic, message));
  }
}
