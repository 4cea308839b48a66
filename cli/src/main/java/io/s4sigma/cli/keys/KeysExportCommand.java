package io.s4sigma.cli.keys;

import io.s4sigma.cli.client.KmsOption;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "export",
    header = "Copy some keys into a new keyring, to hand out.",
    description =
        "The copies only read, and the join secret stays behind, unless --write is given.",
    footer = {
      "  s4 keys export s4.keyring billing.keyring --topic orders,refunds",
      "  s4 keys export s4.keyring shop.keyring --topic orders --write",
      "  s4 keys export s4.keyring shop.keyring --topic orders --kms \"$ours\" --to-kms \"$theirs\""
    })
final class KeysExportCommand extends KeyringCommand {
  @SuppressWarnings("NullAway.Init") // Set by picocli.
  @Parameters(index = "1", paramLabel = "NEWFILE", description = "The keyring to make.")
  private Path target;

  @Option(
      names = "--topic",
      split = ",",
      paramLabel = "NAME",
      description = "Copy every key that may open this topic.")
  private List<String> topics = new ArrayList<>();

  @Option(names = "--id", split = ",", paramLabel = "ID", description = "Copy this key.")
  private List<String> ids = new ArrayList<>();

  @Option(
      names = "--write",
      description = "Keep the keys' roles and the join secret, for a producer or for Streams.")
  private boolean write;

  @Option(
      names = "--to-kms",
      paramLabel = "URI",
      description = "Lock the copy under this KMS key, and not as FILE is; may be repeated.")
  private List<String> targetKms = new ArrayList<>();

  KeysExportCommand(Stdio stdio) {
    super(stdio);
  }

  @Override
  List<String> otherKmsKeys() {
    return KmsOption.uris(targetKms, "--to-kms");
  }

  @Override
  void run(KeyringFiles files) {
    StoredKeyring stored = files.stored(file);
    if (targetKms.isEmpty() && !stored.uris().containsAll(files.kms().named)) {
      throw Failure.usage(
          file + " is not locked under each KMS key that was named",
          "--kms is for the keyring that is read; to lock the copy, use --to-kms URI");
    }
    Keyring keyring = files.open(file, stored);
    List<String> uris = kmsKeysOfCopy(stored, files.kms().named);
    Set<KeyEntry> chosen = choose(keyring);
    List<KeyEntry> copies =
        keyring.entries().stream()
            .filter(chosen::contains)
            .map(
                key ->
                    new KeyEntry(
                        key.secret(), key.dictionary(), write && key.writes(), key.patterns()))
            .toList();
    files.createCopy(target, new Keyring(copies, write ? keyring.join() : null), uris);
    uris.forEach(uri -> stdio.say("locked " + target + " under " + uri));
    for (KeyEntry key : copies) {
      boolean wider =
          !topics.isEmpty() && (key.patterns().isEmpty() || !topics.containsAll(key.patterns()));
      stdio.say(
          (wider ? "warning: " : "")
              + "key %s in %s opens %s".formatted(key.key(), target, KeyNames.topics(key))
              + (key.dictionary() == null
                  ? ""
                  : ", and has a dictionary with pieces of real records"));
    }
  }

  private List<String> kmsKeysOfCopy(StoredKeyring stored, List<String> named) {
    if (targetKms.isEmpty()) {
      stored.requireEachAmong(
          named, "if that is yours, name it with --kms; or give the copy its own with --to-kms");
      return stored.uris();
    }
    return otherKmsKeys();
  }

  private Set<KeyEntry> choose(Keyring keyring) {
    Set<KeyEntry> chosen = new LinkedHashSet<>();
    ids.forEach(id -> chosen.add(Keyrings.find(keyring, id)));
    for (String topic : topics) {
      List<KeyEntry> keys = keyring.entries().stream().filter(key -> key.covers(topic)).toList();
      if (keys.isEmpty() || !topic.matches("[\\w.-]+")) {
        throw Failure.usage(
            "no key is for a topic named '" + topic + "'",
            "name topics, not patterns; 's4 keys list FILE' shows what each key is for");
      }
      chosen.addAll(keys);
    }
    if (chosen.isEmpty()) {
      throw Failure.usage("no key was chosen", "give --topic NAME or --id ID");
    }
    return chosen;
  }
}
