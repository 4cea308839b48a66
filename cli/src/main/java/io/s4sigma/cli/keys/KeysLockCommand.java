package io.s4sigma.cli.keys;

import io.s4sigma.cli.keys.files.KeyringFiles;
import io.s4sigma.cli.keys.files.StoredKeyring;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.SecretFile.Rights;
import io.s4sigma.core.keyring.LockedKeyring;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "lock",
    header = "Encrypt a keyring under KMS keys, any one of which opens it.",
    description = "Run it again to change the KMS keys, or after rotating one. No record changes.",
    footer = {
      "  s4 keys lock s4.keyring --kms hcvault://https://vault:8200/transit/keys/kafka",
      "  s4 keys lock s4.keyring --kms \"$main\" --kms \"$backup\"",
      "  s4 keys lock s4.keyring --kms \"$new\" --kms \"$old\" --drop \"$old\""
    })
final class KeysLockCommand extends KeyringCommand {
  @Option(
      names = "--drop",
      paramLabel = "URI",
      description = "A KMS key to do without. It is contacted only if --kms names it too.")
  private List<String> dropped = new ArrayList<>();

  KeysLockCommand(Stdio stdio) {
    super(stdio);
  }

  @Override
  void run(KeyringFiles files) {
    List<String> uris = files.kms().named.stream().filter(uri -> !dropped.contains(uri)).toList();
    if (uris.isEmpty()) {
      throw Failure.usage("no KMS key was given to lock it under", "add --kms URI");
    }
    boolean again = files.stored(file).locked != null;
    files.update(
        file,
        again ? Rights.SAME : Rights.SAME_MODE,
        stored -> {
          check(stored, uris);
          return files.toStore(stored.openAsItIs(files.kms()), uris, stored.commentsInTheClear());
        });
    uris.forEach(uri -> stdio.say("locked " + file + " under " + uri));
    LockedKeyring locked = Objects.requireNonNull(files.stored(file).locked);
    for (String uri : dropped) {
      stdio.say(
          "dropped %s, which still opens older copies%s"
              .formatted(
                  uri, locked.isFor(uri) ? ", and this one as a replica of a key that stays" : ""));
    }
    if (!again) {
      stdio.say(
          "warning: it was not locked before, so earlier copies still hold its keys; clients now need s4.kms.keys");
    }
  }

  private void check(StoredKeyring stored, List<String> kept) {
    if (!stored.uris().containsAll(dropped)) {
      throw Failure.usage(
          "--drop names a KMS key that the keyring is not locked under",
          "'s4 keys list FILE' shows those that it is");
    }
    stored.requireEachAmong(
        Stream.concat(kept.stream(), dropped.stream()).toList(),
        "if that is yours, keep it with --kms URI, or do without it with --drop URI");
  }
}
