package io.s4sigma.connect;

import io.s4sigma.connect.internal.plugin.ConnectRecords;
import io.s4sigma.connect.internal.plugin.PluginResources;
import io.s4sigma.connect.internal.settings.ConnectSettings.Role;
import io.s4sigma.connect.internal.settings.PluginLoader;
import io.s4sigma.connect.internal.settings.SettingsValidation;
import io.s4sigma.connect.internal.worker.Origin;
import io.s4sigma.core.records.Blame;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.transforms.Transformation;
import org.jspecify.annotations.Nullable;

/**
 * Verifies and decrypts a record's value: the fields in {@code s4.fields}, or else all of it. A bad
 * record is a DataException. Any other failure is waited out or fails the task, whatever {@code
 * errors.tolerance} says. Where record keys are hidden, it needs {@link S4Converter} as the key
 * converter.
 *
 * @param <R> source or sink records
 */
public final class S4Decrypt<R extends ConnectRecord<R>> implements Transformation<R>, Versioned {
  private final PluginResources resources = new PluginResources();

  /** Makes a transform that is ready once it is configured. */
  public S4Decrypt() {}

  @Override
  public void configure(Map<String, ?> settings) {
    resources.configure(settings, Role.DECRYPT);
  }

  /** Returns null for a record whose person was erased, which a worker then leaves out. */
  @Override
  public @Nullable R apply(R record) {
    return resources
        .policy()
        .decrypting(Origin.of(record), () -> unlessErased(record))
        .orElse(null);
  }

  private Optional<R> unlessErased(R record) {
    try {
      return Optional.of(decrypt(record));
    } catch (RuntimeException e) {
      if (Blame.isErased(e)) {
        return Optional.empty();
      }
      throw e;
    }
  }

  private R decrypt(R record) {
    String topic = ConnectRecords.storedTopic(record);
    resources.keys().checkDecrypting(topic, record);
    if (resources.plainTopics().reads(record) && passes(topic, record)) {
      return record;
    }
    SchemaAndValue opened =
        resources.decryptor().decrypt(topic, null, record.valueSchema(), record.value());
    return ConnectRecords.withValue(record, resources.wholeValues().checkOpened(record, opened));
  }

  private boolean passes(String topic, R record) {
    return !resources.wholeValues().needsConverting(record)
        && resources.decryptor().acceptsAsItIs(topic, record.valueSchema(), record.value());
  }

  @Override
  public ConfigDef config() {
    return SettingsValidation.definition(Role.DECRYPT);
  }

  @Override
  public String version() {
    return PluginLoader.version();
  }

  @Override
  public void close() {
    resources.close();
  }
}
