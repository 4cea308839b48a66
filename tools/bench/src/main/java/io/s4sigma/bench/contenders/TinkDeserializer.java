package io.s4sigma.bench.contenders;

import com.google.crypto.tink.Aead;
import java.security.GeneralSecurityException;
import java.util.Map;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * The peer's reader. Tink takes only whole arrays, so Kafka's own copy out of the fetch buffer is
 * the least that it can do.
 */
public final class TinkDeserializer implements Deserializer<byte[]> {
  @SuppressWarnings("NullAway.Init") // Kafka configures it first.
  private Aead aead;

  private @Nullable ZstdFrames frames;

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    aead = TinkKeys.aead(configs);
    frames = ZstdFrames.ifAskedFor(configs);
  }

  @Override
  public byte @Nullable [] deserialize(String topic, byte @Nullable [] data) {
    if (data == null) {
      return null;
    }
    try {
      byte[] plain = aead.decrypt(data, TinkKeys.NO_CONTEXT);
      return frames == null ? plain : frames.decompress(plain);
    } catch (GeneralSecurityException e) {
      throw new SerializationException("Tink could not decrypt a value.", e);
    }
  }

  @Override
  public void close() {
    if (frames != null) {
      frames.close();
    }
  }
}
