package io.s4sigma.connect.internal.plugin;

import io.s4sigma.connect.internal.hiding.KeyRequirement;
import io.s4sigma.connect.internal.people.PersonFinder;
import io.s4sigma.core.records.Sealer;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.jspecify.annotations.Nullable;

/** Encrypts and decrypts whole values, once the record's key has been seen to. */
record ValueConversion(Encryptor encryptor, Decryptor decryptor, KeyRequirement keys)
    implements Conversion {
  @Override
  public SchemaAndValue write(
      String topic, @Nullable Headers headers, @Nullable Schema schema, @Nullable Object value) {
    keys.checkWriting(topic, headers, value == null);
    return encryptor.encrypt(
        topic, Sealer.NO_PARTITION, headers, schema, value, PersonFinder.NOBODY);
  }

  @Override
  public SchemaAndValue read(String topic, @Nullable Headers headers, byte @Nullable [] value) {
    keys.checkReading(topic, headers);
    return decryptor.decrypt(topic, headers, null, value);
  }
}
