package io.s4sigma.bench.contenders;

import com.google.crypto.tink.Aead;
import java.security.GeneralSecurityException;
import java.util.Map;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/** The peer's writer: one call to Tink for each value, after one to zstd if it has a dictionary. */
public final class TinkSerializer implements Serializer<byte[]> {
  @SuppressWarnings("NullAway.Init") // Kafka configures it first.
  private Aead aead;

  private @Nullable ZstdFrames frames;

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    aead = TinkKeys.aead(configs);
    frames = ZstdFrames.ifAskedFor(configs);
  }

  @Override
  public byte @Nullable [] serialize(String topic, byte @Nullable [] data) {
    if (data == null) {
      return null;
    }
    try {
      return aead.encrypt(frames == null ? data : frames.compress(data), TinkKeys.NO_CONTEXT);
    } catch (GeneralSecurityException e) {
      throw new SerializationException("Tink could not encrypt a value.", e);
    }
  }

  @Override
  public void close() {
    if (frames != null) {
      frames.close();
    }
  }
}
