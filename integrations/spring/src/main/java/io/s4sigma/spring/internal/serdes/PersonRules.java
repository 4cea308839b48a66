package io.s4sigma.spring.internal.serdes;

import io.s4sigma.core.people.WriterRules;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.core.settings.PersonSetting.Kind;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.kafka.S4SerializationException.Reason;
import io.s4sigma.spring.internal.support.JsonHeaderTypes;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;

/** Keeps a producer from sealing a record that its person's erasure would not reach. */
public final class PersonRules {
  private PersonRules() {}

  /**
   * The settings for a producer's serde. An application that only consumes has a producer too, for
   * its dead letters, and those need no person. So what the serde would refuse at its start, {@link
   * #check} refuses at each send.
   */
  public static Map<String, ?> forSerde(Map<String, ?> producer) {
    Settings settings = Settings.parseBesideFields(producer);
    if (!settings.hasPersonStore() || settings.person().kind() != Kind.UNSET) {
      return producer;
    }
    Map<String, Object> changed = new HashMap<>(producer);
    changed.put(Definitions.PERSON, "none");
    return changed;
  }

  /**
   * Call it for a topic that is not plain, while the headers still have {@link Received}, or its
   * copy.
   */
  static void check(String topic, Headers headers, Settings writer) {
    PersonSetting person = writer.person();
    if (person.kind() == Kind.HEADER) {
      requireBareName(topic, headers, person.argument());
    } else if (person.kind() == Kind.UNSET && (writer.hasPersonStore() || isCopy(headers))) {
      throw Failures.of(
          Reason.MISCONFIGURED,
          topic,
          writer.hasPersonStore()
              ? WriterRules.NO_PERSON_SET
              : "This is a reply to, or a copy of, a record that was read with s4.person.store, and"
                  + " it could not be erased. Give this producer that store and s4.person, or"
                  + " s4.person=none if its records are no person's.");
    }
  }

  private static boolean isCopy(Headers headers) {
    return Received.mayBePersonalIn(headers) || ReplyRules.mayBePersonal();
  }

  /**
   * Spring writes a UUID in JSON's quotes. Those would make another person, who is never erased.
   */
  private static void requireBareName(String topic, Headers headers, String name) {
    for (Header header : headers.headers(name)) {
      byte[] value = header.value();
      if (value == null || value.length == 0 || "\"{[".indexOf(value[0]) < 0) {
        continue;
      }
      String type = JsonHeaderTypes.of(name, headers);
      if (type != null && (value[0] == '"' || !type.equals(String.class.getName()))) {
        throw Failures.of(
            Reason.NO_PERSON,
            topic,
            "Spring has written the header %s as JSON, which is not the person's name. Give it as a String, a whole number or bytes, and leave the header mapper's encodeStrings off."
                .formatted(name));
      }
    }
  }
}
