package io.s4sigma.cli.train;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.s4sigma.cipher.RecordReader;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.S4Key;
import io.s4sigma.cipher.SessionWriter;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cipher.support.ZstdUnusableException;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.core.keyring.KeyDictionary;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Reads a dictionary that is to become part of a key, and says what that risks. */
public final class DictionaryFile {
  private static final String FIX = "give the file as 's4 keys train' wrote it";

  private DictionaryFile() {}

  /** A keyring does not check a dictionary's tables, and bad ones would stop every writer. */
  public static KeyDictionary read(Path file, Stdio stdio) {
    byte[] bytes = stdio.read(file, Layout.MAX_DICTIONARY_BYTES);
    S4Key key;
    try {
      key = DictionaryTrainer.trialKey(bytes);
    } catch (IllegalArgumentException e) {
      throw Failure.usage("cannot use the dictionary " + file + ". " + e.getMessage(), FIX);
    }
    DictionaryTrainer.requireZstd();
    if (!roundTrips(key, bytes)) {
      throw Failure.usage("the dictionary " + file + " is damaged: zstd cannot work with it", FIX);
    }
    return KeyDictionary.of(bytes);
  }

  public static void warnOfRisks(Stdio stdio) {
    List.of(
            "a dictionary from 's4 keys train' holds what many records have in common, which reaches everyone who has the key and outlives retention",
            "warning: compression leaks through sizes. Someone who can put text into values and see"
                + " record sizes can recover other text of those values, or of the dictionary. Do"
                + " not compress a topic whose values mix secrets with text from outsiders")
        .forEach(stdio::say);
  }

  /** The dictionary's own end makes zstd refer to it, and the repeats compress under any. */
  private static boolean roundTrips(S4Key key, byte[] dictionary) {
    byte[] repeats = "a value that compresses, ".repeat(40).getBytes(US_ASCII);
    int end = Math.min(dictionary.length, repeats.length);
    byte[] value = Arrays.copyOf(repeats, repeats.length + end);
    System.arraycopy(dictionary, dictionary.length - end, value, repeats.length, end);
    try {
      byte[] record = SessionWriter.unordered(key).compressing().seal(value);
      return Header.parse(record).has(Layout.COMPRESSED)
          && Arrays.equals(new RecordReader(key).open(record), value);
    } catch (S4Exception | ZstdUnusableException refused) {
      return false;
    }
  }
}
