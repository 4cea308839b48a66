package io.s4sigma.core.kms.pkcs11;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.s4sigma.cipher.support.Platform;
import io.s4sigma.core.kms.adapter.CredentialFile;
import io.s4sigma.kafka.S4KmsException;
import java.nio.file.Path;
import java.util.HexFormat;

/** A PIN as it was at one moment. */
final class Pin {
  private final String text;
  private final long writtenMs;

  Pin(String text, long writtenMs) {
    this.text = text;
    this.writtenMs = writtenMs;
  }

  static Pin read(Path file, String setting) throws S4KmsException {
    return new Pin(CredentialFile.read(file, setting), file.toFile().lastModified());
  }

  /** PKCS#11 wants UTF-8, and Java passes on the low byte of each char. */
  char[] reveal() {
    byte[] bytes = text.getBytes(UTF_8);
    char[] chars = new char[bytes.length];
    for (int i = 0; i < bytes.length; i++) {
      chars[i] = (char) (bytes[i] & 0xff);
    }
    return chars;
  }

  /** Differs when the PIN does, or its file has been written again. */
  String fingerprint() {
    byte[] digest = Platform.sha256().digest(text.getBytes(UTF_8));
    return HexFormat.of().formatHex(digest) + writtenMs;
  }
}
