package io.s4sigma.core.kms.adapter;

import io.s4sigma.core.support.Utf8Text;
import io.s4sigma.kafka.S4KmsException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Reads a token or a PIN. No error shows the path, which may be a secret in the wrong setting. */
public final class CredentialFile {
  private static final int MAX_BYTES = 64 << 10;

  private CredentialFile() {}

  /**
   * The one line of a file in UTF-8, without the space around it.
   *
   * @throws S4KmsException as an outage, since an agent may be about to write the file
   */
  public static String read(Path file, String setting) throws S4KmsException {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    } catch (NoSuchFileException e) {
      throw problem(setting, "does not exist. Check the path.");
    } catch (AccessDeniedException e) {
      throw problem(setting, "may not be read by this user. Check its owner and permissions.");
    } catch (IOException e) {
      throw problem(setting, "cannot be read. Check that it is a file.");
    }
    if (bytes.length > MAX_BYTES) {
      throw problem(setting, "is larger than 64 KiB. Put only the credential in it.");
    }
    String text =
        Utf8Text.decode(bytes)
            .orElseThrow(
                () ->
                    problem(
                        setting,
                        "is not UTF-8 text. It may be UTF-16 or Latin-1. Save it as UTF-8."))
            .strip();
    if (text.isEmpty()) {
      throw problem(setting, "is empty. Write the credential into it.");
    }
    if (text.chars().anyMatch(Character::isISOControl)) {
      throw problem(setting, "is not one line. Put only the credential in it.");
    }
    return text;
  }

  private static S4KmsException problem(String setting, String what) {
    return S4KmsException.unavailable("The file in " + setting + " " + what);
  }
}
