package io.s4sigma.core.keyring;

import io.s4sigma.core.keyring.KeyringText.Line;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Reads the {@code record-keys} lines of one keyring. No error quotes them. */
final class RecordKeyLines {
  private final List<RecordKeySecret> secrets = new ArrayList<>();
  private final Set<Long> ids = new HashSet<>();
  private final Set<String> patterns = new HashSet<>();

  void read(Line line) {
    List<String> words = line.words();
    String prefix = RecordKeySecret.PREFIX;
    if (words.size() < 4 || !words.get(2).regionMatches(true, 0, prefix, 0, prefix.length())) {
      throw line.error("Write 'record-keys ID " + prefix + "SECRET', then at least one topic.");
    }
    Secret bytes = KeyringParser.secret(line, words.get(2).substring(prefix.length()));
    RecordKeySecret secret = RecordKeySecret.of(bytes, KeyringParser.patterns(line, 3));
    if (!bytes.prefix().isEmpty() || !secret.toString().equalsIgnoreCase(words.get(1))) {
      throw line.error("The id is not that of the secret, so one is damaged. Copy the line again.");
    }
    if (!ids.add(secret.id())) {
      throw line.error(
          "The record-key secret " + secret + " is listed twice. Put all its topics on one line.");
    }
    if (!secret.patterns().stream().allMatch(patterns::add)) {
      throw line.error(
          "An earlier record-key secret has one of these topics. Keep it on the line whose secret"
              + " has hidden its record keys so far.");
    }
    secrets.add(secret);
  }

  List<RecordKeySecret> secrets() {
    return secrets;
  }
}
