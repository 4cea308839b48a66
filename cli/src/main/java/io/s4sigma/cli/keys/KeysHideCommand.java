package io.s4sigma.cli.keys;

import io.s4sigma.cipher.format.Format;
import io.s4sigma.cli.keys.choice.Keyrings;
import io.s4sigma.cli.keys.choice.NewKeyNews;
import io.s4sigma.cli.keys.files.KeyringEdit;
import io.s4sigma.cli.keys.files.KeyringFiles;
import io.s4sigma.cli.keys.files.StoredKeyring;
import io.s4sigma.cli.keys.recordkeys.SecretGrant;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.cli.text.Question;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.RecordKeySecret;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "hide-record-keys",
    header = "Give new topics a secret that hides their record keys, and print its id.",
    description = {
      "The topics of one command share one secret, as joins and a Streams application need. If one",
      "of them has a secret already, the others get that one. Hidden record keys go to other",
      "partitions, so it is for topics that have no records yet, and it asks first."
    },
    footer = {
      "  s4 keys hide-record-keys s4.keyring --topics 'customers,shop-*'",
      "  s4 keys hide-record-keys s4.keyring --topics customers,visits   # visits gets that secret"
    })
final class KeysHideCommand extends KeyringCommand {
  @Option(
      names = "--topics",
      required = true,
      paramLabel = "PATTERN,...",
      description = "The topics that share the secret; * stands for any text.")
  private List<String> topics = new ArrayList<>();

  @Mixin private Question question = new Question();

  KeysHideCommand(Stdio stdio) {
    super(stdio);
  }

  @Override
  void run(KeyringFiles files) throws IOException {
    List<String> patterns = Keyrings.patterns(topics);
    StoredKeyring stored = files.stored(file);
    files.requireEditable(stored);
    Keyring keyring = files.open(file, stored);
    SecretGrant grant = SecretGrant.of(keyring, patterns);
    RecordKeySecret secret = grant.shared();
    if (secret != null && grant.added().isEmpty()) {
      stdio.say("these topics have their record-key secret already, so nothing was changed");
    } else {
      explain(grant, keyring);
      question.requireYes(stdio, "Hide their record keys?", "nothing was changed");
      secret = files.edit(file, edit -> hide(edit, patterns));
      stdio.say(
          "secret %s hides the record keys of %s; back up %s, as they cannot be read without it"
              .formatted(secret, KeyNames.topics(secret), file));
      stdio.say(
          "before the topics get a record, give the keyring to every writer and reader, and export any copies again: a writer with an older one sends record keys in the clear");
    }
    stdio.println(secret.toString());
  }

  private void explain(SecretGrant grant, Keyring keyring) {
    String added = String.join(",", grant.added());
    RecordKeySecret shared = grant.shared();
    stdio.say(
        shared == null
            ? added + " will get a new record-key secret"
            : added + " will share the record-key secret of " + KeyNames.topics(shared));
    if (shared == null && !keyring.recordKeySecrets().isEmpty()) {
      stdio.say(
          "topics that are joined, or of one Streams application, need the same secret; to share one that the keyring has, name one of its topics too");
    }
    stdio.say(
        "it also covers NAME-dlt, NAME.DLT, NAME-retry and NAME-retry-N of each, and any of these names behind a prefix that ends with a dot, such as a mirror's");
    stdio.say(
        "this is for new topics: hidden record keys go to other partitions, and readers will refuse each one that is stored in the clear; 's4 streams' copies an old topic into a new one");
    NewKeyNews.tellOfVersion(stdio, keyring, Format.V3);
  }

  /** Decides again, since another command may have changed the file while this one asked. */
  private static RecordKeySecret hide(KeyringEdit edit, List<String> patterns) {
    SecretGrant grant = SecretGrant.of(edit.before(), patterns);
    RecordKeySecret shared = grant.shared();
    if (shared != null) {
      edit.addTopics(shared, grant.added());
      return shared.widened(grant.added());
    }
    RecordKeySecret secret = RecordKeySecret.random(patterns);
    edit.add(secret);
    return secret;
  }
}
