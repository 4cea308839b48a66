package io.s4sigma.cli.keys.choice;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.train.DictionaryFile;
import io.s4sigma.core.keyring.KeyringException;
import io.s4sigma.core.keyring.Secret;
import io.s4sigma.core.support.Utf8Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What {@code keys new} and {@code keys add} are told of the key to make. */
public final class NewKeyOptions {
  private static final int MAX_KEY_FILE_BYTES = 4096;
  private static final String KEY =
      "[A-Za-z0-9+/]{40,43}=|" + Format.ANY_KEY_PREFIX + "[A-Za-z0-9+/]{40,43}=?";

  @Option(
      names = "--topics",
      paramLabel = "PATTERN,...",
      description = "The topics that the key is for; * stands for any text.")
  private List<String> topics = new ArrayList<>();

  @Option(
      names = "--import-key",
      paramLabel = "KEYFILE",
      description = "Take the value of an s4.key from this file, or with - from standard input.")
  private @Nullable Path keyFile;

  @Option(
      names = "--format",
      paramLabel = "N",
      description =
          "The record format that the key writes: 3 has AES-GCM inside the research cipher, and 2 is that cipher alone. Only this option gives a keyring a newer format than it has, which all of its clients must know.")
  private @Nullable Integer version;

  @Option(
      names = "--dictionary",
      paramLabel = "DICTFILE",
      description =
          "Compress with this dictionary from 's4 keys train'. The key must be for named"
              + " topics, and not of format 1.")
  private @Nullable Path dictionaryFile;

  /** Reads the files now, so that a slow pipe does not hold a keyring's lock. */
  public KeyRequest request(Stdio stdio, boolean dropsDictionary) {
    Format format = version == null ? null : Format.of(version);
    if (version != null && format == null) {
      throw Failure.usage("there is no format " + version, "give --format " + Format.versions());
    }
    if (dictionaryFile != null && format != null && !format.compresses()) {
      throw Failure.usage(
          "a key of format " + version + " cannot have a dictionary", "leave out --format");
    }
    if (dictionaryFile != null && dropsDictionary) {
      throw Failure.usage("--dictionary contradicts --no-dictionary", "leave out one of them");
    }
    if (dictionaryFile != null && dictionaryFile.equals(keyFile)) {
      throw Failure.usage("the key and the dictionary have the same source", "give each its own");
    }
    return new KeyRequest(
        Keyrings.patterns(topics),
        keyFile == null ? null : read(keyFile, stdio),
        format,
        dictionaryFile == null ? null : DictionaryFile.read(dictionaryFile, stdio),
        dropsDictionary);
  }

  private static Secret read(Path file, Stdio stdio) {
    if (file.toString().matches(KEY)) {
      throw Failure.usage(
          "--import-key takes a file, since other users can see a command line",
          "put the key in a file, or give - and pipe it in");
    }
    String text =
        Utf8Text.decode(stdio.read(file, MAX_KEY_FILE_BYTES))
            .orElseThrow(() -> Failure.notUtf8("the key to import"));
    try {
      return Secret.parse(text.replaceFirst("^\\s*s4\\.key\\s*[=:]", ""));
    } catch (KeyringException e) {
      throw Failure.usage(
          "the key to import " + e.getMessage(),
          "give the value of s4.key alone: 32 bytes in Base64, after any prefix such as "
              + Format.NEWEST.keyPrefix(false));
    }
  }
}
