package io.s4sigma.demo;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.train.DictionaryTrainer;
import io.s4sigma.local.broker.EmbeddedKafka;
import io.s4sigma.local.keys.ThrowawayKeyring;
import java.io.PrintWriter;
import java.util.List;

/** What a topic takes on the broker's disk: in the clear, and with and without a dictionary. */
final class Sizes {
  private Sizes() {}

  /** Trains on the first lines, and measures on the rest. */
  static void show(
      EmbeddedKafka kafka, String keyring, List<byte[]> first, List<byte[]> rest, PrintWriter out) {
    DemoTopic plain = new DemoTopic(kafka, "plain", keyring);
    plain.sendInTheClear(rest, "lz4");
    row(out, "not encrypted", plain.bytesOnDisk(), rest, "");
    row(out, "encrypted", encrypted(kafka, "without-dictionary", keyring, rest), rest, "");
    byte[] dictionary;
    try {
      dictionary = DictionaryTrainer.train(first).dictionary();
    } catch (Failure e) {
      if (e.exitCode() != Failure.USAGE) {
        throw e;
      }
      out.printf("   The first third of the lines gives no dictionary:%n   %s.%n", e.getMessage());
      return;
    }
    long bytes =
        encrypted(
            kafka,
            "with-dictionary",
            ThrowawayKeyring.withDictionary(Format.NEWEST, dictionary),
            rest);
    row(
        out,
        "encrypted, with a dictionary",
        bytes,
        rest,
        "  (trained on lines 1 to " + first.size() + ")");
    out.printf(
        "   A dictionary holds what the lines share, and compression leaks through sizes.%n");
  }

  private static long encrypted(
      EmbeddedKafka kafka, String name, String keyring, List<byte[]> lines) {
    DemoTopic topic = new DemoTopic(kafka, name, keyring);
    topic.encrypt(lines, 1, "lz4");
    topic.readBack(lines);
    return topic.bytesOnDisk();
  }

  private static void row(
      PrintWriter out, String name, long bytes, List<byte[]> lines, String note) {
    out.printf("   %-36s%9s%s%n", name, Math.round((double) bytes / lines.size()), note);
  }
}
