package io.s4sigma.cli.keys;

import io.s4sigma.cli.client.KmsOption;
import io.s4sigma.cli.keys.choice.KeySelection;
import io.s4sigma.cli.keys.files.KeyringFiles;
import io.s4sigma.cli.keys.files.StoredKeyring;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.cli.text.ListOptions;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.RecordKeySecret;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "export",
    header = "Copy some keys into a new keyring, to hand out.",
    description =
        "The copies only read, and the join secret stays behind, unless --write is given."
            + " The record-key secrets of their topics go with them.",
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
      description = "Copy the keys that are for these topics and no others.")
  private List<String> topics = new ArrayList<>();

  @Option(
      names = "--id",
      split = ",",
      paramLabel = "ID",
      description = "Copy this key or record-key secret, whatever it opens.")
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
    KeySelection selection = new KeySelection(keyring, ListOptions.split(topics), ids);
    Keyring copy = write ? selection.forWriters() : selection.forReaders();
    files.createCopy(target, copy, uris);
    uris.forEach(uri -> stdio.say("locked " + target + " under " + uri));
    for (KeyEntry key : copy.entries()) {
      stdio.say(
          "key %s in %s opens %s".formatted(key.key(), target, KeyNames.topics(key))
              + (key.dictionary() == null ? "" : ", and has a dictionary"));
    }
    for (KeyEntry key : selection.leftOut()) {
      stdio.say(
          "left out key %s, which opens %s; the copy cannot read what that key sealed"
              .formatted(key.key(), KeyNames.topics(key)));
    }
    for (RecordKeySecret secret : keyring.recordKeySecrets()) {
      stdio.say(
          copy.recordKeySecrets().contains(secret)
              ? "secret %s in %s opens the record keys of %s"
                  .formatted(secret, target, KeyNames.topics(secret))
              : "left out the record-key secret of %s; if the copy is for those too, under any name, add --id %s"
                  .formatted(KeyNames.topics(secret), secret));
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
}
