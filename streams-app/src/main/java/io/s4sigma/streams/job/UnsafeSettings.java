package io.s4sigma.streams.job;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.core.people.WriterRules;
import io.s4sigma.core.settings.ClientSettings;
import io.s4sigma.core.settings.PersonSetting;
import io.s4sigma.core.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.DefaultProductionExceptionHandler;
import org.apache.kafka.streams.errors.LogAndFailExceptionHandler;
import org.apache.kafka.streams.errors.LogAndFailProcessingExceptionHandler;

/** Refuses the settings under which values would leak, be dropped or change their order. */
final class UnsafeSettings {
  private static final Pattern CLIENT_PREFIX =
      Pattern.compile("^((main|restore|global)\\.)?(consumer|producer|admin)\\.");
  private static final String OWN_OPTION =
      "to go on after a bad record, use --dead-letter-topic, which never holds a value";

  /** A setting that may have only these values, and what any other would do. */
  private record Rule(String harm, String hint, List<String> allowed) {
    Rule(String harm, String hint, String... allowed) {
      this(harm, hint, List.of(allowed));
    }

    boolean allows(String value) {
      return allowed.stream().anyMatch(value::equalsIgnoreCase);
    }
  }

  private static final Rule DEAD_LETTERS = new Rule("would copy values", OWN_OPTION, "");
  private static final Rule HANDLER =
      new Rule(
          "could drop or copy values",
          OWN_OPTION,
          LogAndFailExceptionHandler.class.getName(),
          LogAndFailProcessingExceptionHandler.class.getName(),
          DefaultProductionExceptionHandler.class.getName());
  private static final Map<String, Rule> RULES =
      Map.of(
          "errors.dead.letter.queue.topic.name", DEAD_LETTERS,
          "errors.deadletterqueue.topic.name", DEAD_LETTERS,
          "errors.tolerance", new Rule("would drop values", OWN_OPTION, "none"),
          "auto.offset.reset",
              new Rule("would not start at the beginning", "remove it", "earliest"),
          "isolation.level", new Rule("would copy aborted records", "remove it", "read_committed"),
          "acks", new Rule("could lose records", "remove it", "all", "-1"),
          "enable.idempotence", new Rule("could reorder records", "remove it", "true"),
          "group.protocol", new Rule("is not supported", "remove it", "classic"));

  private UnsafeSettings() {}

  static void refuse(Operation operation, Map<String, ?> all, Settings ours) {
    all.keySet().forEach(name -> checkKafka(name, ClientSettings.text(all, name)));
    if (ours.skipsUnsynchronized()) {
      throw Failure.usage("s4.unsynchronized=skip would drop values", OWN_OPTION);
    }
    if (operation == Operation.REKEY && ours.acceptsPlaintext()) {
      throw Failure.usage(
          "rekey never accepts plaintext, since that would make a forged value authentic",
          "remove s4.plaintext; for a topic that is partly plaintext, use encrypt");
    }
    if (ours.person().kind() == PersonSetting.Kind.FIELD && operation.seals()) {
      throw Failure.usage(
          "s4.person names a field, but " + operation + " looks into no value",
          "use key or header:NAME, or copy the topic with the field serde or Connect");
    }
    // rekey needs the store to keep each record's person, which is no sign that one was forgotten.
    if (operation == Operation.ENCRYPT) {
      WriterRules.check(ours, false);
    }
    String guarantee = ClientSettings.text(all, StreamsConfig.PROCESSING_GUARANTEE_CONFIG);
    if (operation.seals()
        && ours.syncInterval() != 1
        && guarantee.equals(StreamsConfig.AT_LEAST_ONCE)) {
      throw Failure.usage(
          "without transactions, a failed send would leave unreadable records in stream mode",
          "remove s4.sync.interval or processing.guarantee");
    }
  }

  private static void checkKafka(String name, String value) {
    String bare = CLIENT_PREFIX.matcher(name).replaceFirst("");
    if (bare.startsWith("s4.")) {
      if (!bare.equals(name)) {
        throw Failure.usage(name + " would have no effect", "write it as " + bare);
      }
      return;
    }
    if (bare.equals("interceptor.classes") && value.contains("io.s4sigma.")) {
      throw Failure.usage(
          name + " names an s4sigma interceptor", "remove it; the application does that work");
    }
    Rule rule = bare.endsWith(".exception.handler") ? HANDLER : RULES.get(bare);
    if (rule != null && !rule.allows(value)) {
      throw Failure.usage(name + "=" + value + " " + rule.harm(), rule.hint());
    }
  }
}
