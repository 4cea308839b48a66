package io.s4sigma.bench.contenders;

import com.google.crypto.tink.Aead;
import com.google.crypto.tink.InsecureSecretKeyAccess;
import com.google.crypto.tink.KeysetHandle;
import com.google.crypto.tink.TinkJsonProtoKeysetFormat;
import com.google.crypto.tink.aead.AeadConfig2026;
import com.google.crypto.tink.aead.PredefinedAeadParameters;
import java.security.GeneralSecurityException;
import java.util.Map;
import org.apache.kafka.common.config.ConfigException;

/** The peer's keys: a Tink keyset, whose records name their key as ours do. */
final class TinkKeys {
  static final String SETTING = "tink.keyset";

  /** The peer binds a record to nothing, as we do by default. */
  static final byte[] NO_CONTEXT = {};

  private TinkKeys() {}

  static String generate() {
    try {
      return TinkJsonProtoKeysetFormat.serializeKeyset(
          KeysetHandle.generateNew(PredefinedAeadParameters.AES256_GCM, AeadConfig2026.get()),
          AeadConfig2026.get(),
          InsecureSecretKeyAccess.get());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Tink cannot make an AES-256-GCM key on this JVM.", e);
    }
  }

  static Aead aead(Map<String, ?> settings) {
    try {
      return TinkJsonProtoKeysetFormat.parseKeyset(
              String.valueOf(settings.get(SETTING)),
              AeadConfig2026.get(),
              InsecureSecretKeyAccess.get())
          .getPrimitive(AeadConfig2026.get(), Aead.class);
    } catch (GeneralSecurityException e) {
      throw new ConfigException(SETTING + " must be a Tink keyset in JSON.");
    }
  }
}
