package io.s4sigma.connect;

import io.s4sigma.cipher.people.PersonalKey;
import io.s4sigma.connect.internal.people.PersonFinder;
import io.s4sigma.connect.internal.plugin.ConnectRecords;
import io.s4sigma.connect.internal.plugin.Encryptor;
import io.s4sigma.connect.internal.plugin.PluginResources;
import io.s4sigma.connect.internal.settings.ConnectSettings.Role;
import io.s4sigma.connect.internal.settings.PluginLoader;
import io.s4sigma.connect.internal.settings.SettingsValidation;
import io.s4sigma.connect.internal.worker.Origin;
import io.s4sigma.core.records.Sealer;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.connector.ConnectRecord;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.transforms.Transformation;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts a record's value: the fields in {@code s4.fields}, or else all of it. A whole value
 * becomes Base64 text, or bytes before a connector's ByteArrayConverter: see {@code s4.encoding}.
 *
 * <p>Where the keyring has a record-key secret, it needs {@link S4Converter} as the key converter.
 * Elsewhere the record key stays readable, and one that repeats a named field is refused. Nothing
 * is encrypted on the topics in {@code s4.plain.topics}, a setting that is refused beside a
 * transform which may change the topic.
 *
 * <p>With {@code s4.person}, all is sealed under the key of the record's person, also the headers
 * that {@link S4HeaderConverter} seals later.
 *
 * @param <R> source or sink records
 */
public final class S4Encrypt<R extends ConnectRecord<R>> implements Transformation<R>, Versioned {
  private final PluginResources resources = new PluginResources();

  /** Makes a transform that is ready once it is configured. */
  public S4Encrypt() {}

  @Override
  public void configure(Map<String, ?> settings) {
    resources.configure(settings, Role.ENCRYPT);
  }

  @Override
  public R apply(R record) {
    return resources.policy().encrypting(Origin.of(record), () -> encrypt(record));
  }

  private R encrypt(R record) {
    String topic = ConnectRecords.topic(record.topic());
    int partition = Objects.requireNonNullElse(record.kafkaPartition(), Sealer.NO_PARTITION);
    boolean keyIsHidden = resources.keys().checkEncrypting(topic, record);
    Encryptor encryptor = resources.encryptor();
    boolean plain = resources.plainTopics().writes(record);
    if (!plain) {
      encryptor.checkHeaders(topic, record);
      encryptor.checkRepeats(topic, record, keyIsHidden);
    }
    Supplier<@Nullable PersonalKey> person =
        plain ? PersonFinder.NOBODY : encryptor.people().of(topic, record);
    R owned =
        encryptor.withOwnedHeaders(
            record, name -> resources.keys().sealsHeader(name, keyIsHidden), person);
    if (plain && !resources.wholeValues().needsBytes(record)) {
      return owned;
    }
    SchemaAndValue sealed =
        encryptor.encrypt(topic, partition, null, record.valueSchema(), record.value(), person);
    return ConnectRecords.withValue(owned, resources.wholeValues().encode(record, sealed));
  }

  @Override
  public ConfigDef config() {
    return SettingsValidation.definition(Role.ENCRYPT);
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
