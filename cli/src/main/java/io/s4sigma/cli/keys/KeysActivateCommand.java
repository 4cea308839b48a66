package io.s4sigma.cli.keys;

import io.s4sigma.cli.keys.choice.Keyrings;
import io.s4sigma.cli.keys.choice.WriterHandover;
import io.s4sigma.cli.keys.files.KeyringEdit;
import io.s4sigma.cli.keys.files.KeyringFiles;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "activate",
    header = "Make a key write its topics. The key that wrote them still reads.",
    description = "Give every reader the key first. Several keys can share one old key's topics.",
    footer = "  s4 keys activate s4.keyring 5d1f0c9a7be34402")
final class KeysActivateCommand extends KeyringCommand {
  @Parameters(index = "1..*", arity = "1..*", paramLabel = "ID", description = "The key's id.")
  private List<String> ids = new ArrayList<>();

  KeysActivateCommand(Stdio stdio) {
    super(stdio);
  }

  @Override
  void run(KeyringFiles files) {
    files.edit(file, this::activate).forEach(stdio::say);
  }

  private List<String> activate(KeyringEdit edit) {
    List<String> news = new ArrayList<>();
    Keyring keyring = edit.before();
    List<KeyEntry> chosen = ids.stream().map(id -> Keyrings.find(keyring, id)).distinct().toList();
    List<KeyEntry> replaced = WriterHandover.replacedBy(chosen, keyring);
    for (KeyEntry key : chosen) {
      edit.setRole(key, true);
      news.add("key " + key.key() + " writes " + KeyNames.topics(key));
      if (!key.format().hasInnerLayer()
          && WriterHandover.rivals(key.patterns(), keyring).stream()
              .anyMatch(old -> old.format().hasInnerLayer())) {
        news.add(
            "warning: it is of format %d, so new records lose their layer of AES-GCM"
                .formatted(key.format().version()));
      }
    }
    boolean forAll = chosen.stream().anyMatch(key -> key.patterns().isEmpty());
    for (KeyEntry key : keyring.entries()) {
      if (replaced.contains(key)) {
        edit.setRole(key, false);
        news.add("key " + key.key() + " now only reads");
      } else if (forAll && key.writes() && !chosen.contains(key)) {
        news.add(
            "warning: key %s still writes %s; to rotate it, add a key with those --topics"
                .formatted(key.key(), KeyNames.topics(key)));
      }
    }
    return news;
  }
}
