package io.s4sigma.cli.records;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.settings.Settings;
import java.util.Optional;

/** Says that s4.compression will have no effect. The serde logs it too, but the tool has no log. */
final class CompressionWarning {
  private CompressionWarning() {}

  static Optional<String> of(Settings settings, KeyEntry writing) {
    return settings.compresses(false) && !writing.format().compresses()
        ? Optional.of(
            "s4.compression is zstd, but key %s is for format %d, which is never compressed. Rotate to a key from 's4 keys add --format %d'"
                .formatted(writing.key(), writing.format().version(), Format.NEWEST.version()))
        : Optional.empty();
  }
}
