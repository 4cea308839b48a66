package io.s4sigma.connect.internal.plugin;

import io.s4sigma.connect.internal.fields.FieldRewriter;
import io.s4sigma.connect.internal.fields.SealedFields;
import io.s4sigma.connect.internal.hiding.KeyRequirement;
import io.s4sigma.connect.internal.people.DeleteGuard;
import io.s4sigma.connect.internal.people.ExtractedFields;
import io.s4sigma.connect.internal.settings.ConnectSettings;
import io.s4sigma.connect.internal.settings.PluginLoader;
import io.s4sigma.connect.internal.worker.Neighbours;
import io.s4sigma.core.settings.Settings;
import io.s4sigma.fields.encoding.FieldCodec;
import io.s4sigma.fields.guards.UnopenedFields;
import io.s4sigma.fields.paths.FieldAliases;
import io.s4sigma.fields.paths.FieldTree;
import io.s4sigma.fields.sealing.FieldChange;
import io.s4sigma.fields.sealing.FieldDecryption;
import io.s4sigma.fields.sealing.SelfContainedOpener;
import io.s4sigma.fields.search.ObjectSearch;
import io.s4sigma.kafka.S4SerializationException;
import java.util.Set;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.jspecify.annotations.Nullable;

/** Decrypts a value, whole or by field. */
public final class Decryptor implements AutoCloseable {
  private final WrappedConverter converter;
  private final Settings serde;
  private final FieldTree named;
  private final @Nullable FieldRewriter strict;
  private final @Nullable FieldRewriter onPlainTopics;
  private final FieldCodec codec = new FieldCodec();
  private final boolean showErrors;
  private final SelfContainedOpener opener;
  private final FieldAliases aliases;
  private final UnopenedFields unopened;
  private final ExtractedFields extracted;

  /** The caller closes the converter. */
  Decryptor(ConnectSettings settings, WrappedConverter converter, Neighbours neighbours) {
    this.converter = converter;
    this.serde = settings.serde();
    this.named = settings.named().paths();
    this.strict = settings.fields(settings.named());
    this.onPlainTopics = settings.fields(settings.named().allowingAbsent());
    this.showErrors = settings.serde().showsErrors();
    this.opener =
        PluginLoader.as(PluginLoader.class, () -> new SelfContainedOpener(settings.serde()));
    this.aliases = settings.named().aliases();
    this.unopened = new UnopenedFields(settings.named(), opener);
    this.extracted = new ExtractedFields(named, neighbours.laterExtracted());
  }

  public SchemaAndValue decrypt(
      String topic, @Nullable Headers headers, @Nullable Schema schema, @Nullable Object value) {
    return RecordErrors.guard(
        showErrors,
        () -> {
          FieldRewriter fields = serde.isPlain(topic) ? onPlainTopics : strict;
          if (fields != null) {
            if (serde.hasPersonStore()) {
              DeleteGuard.check(topic, named, schema, opener);
            }
            FieldChange change =
                extracted.neverNull(new FieldDecryption(codec, opener, aliases, topic, null));
            SchemaAndValue opened =
                RecordErrors.countFields(
                    topic, opener.meters(), () -> fields.rewrite(schema, value, change));
            unopened.check(topic, null, new ObjectSearch(opened.value()), Set.of());
            return opened;
          } else if (value == null) {
            return SchemaAndValue.NULL;
          }
          byte[] plaintext = opener.open(topic, bytes(topic, value), null, null);
          return converter.fromBytes(topic, headers, plaintext, opener.meters());
        });
  }

  /** For a value on a plain topic: whether it has nothing to open. If so, it is counted. */
  public boolean acceptsAsItIs(String topic, @Nullable Schema schema, @Nullable Object value) {
    return RecordErrors.guard(
        showErrors,
        () -> {
          if (WholeValues.looksSealed(value) || SealedFields.anyIn(named, schema, value)) {
            return false;
          } else if (strict != null) {
            unopened.check(topic, null, new ObjectSearch(value), Set.of());
          }
          if (value != null) {
            opener.meters().plaintextAccepted.increment();
          }
          return true;
        });
  }

  KeyRequirement keyRequirement(Neighbours neighbours) {
    return new KeyRequirement(
        opener.opener().recordKeys(), opener.keys(), opener.meters(), neighbours);
  }

  private byte[] bytes(String topic, Object value) {
    try {
      return WholeValues.decode(topic, value, serde.acceptsPlaintext());
    } catch (S4SerializationException e) {
      throw opener.meters().failed(e);
    }
  }

  @Override
  public void close() {
    opener.close();
  }
}
