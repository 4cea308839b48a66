package io.s4sigma.cli.keys;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.s4sigma.cli.keys.files.KeyringFiles;
import io.s4sigma.cli.keys.files.StoredKeyring;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.Json;
import io.s4sigma.cli.text.Table;
import io.s4sigma.core.keyring.Listing;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "list",
    header = "Show the id and topics of each key and record-key secret, and nothing secret.",
    description = "A locked keyring needs no KMS. With --kms, each of those keys must open it.",
    footer = {"  s4 keys list s4.keyring", "  s4 keys list s4.keyring --json"})
final class KeysListCommand extends KeyringCommand {
  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  KeysListCommand(Stdio stdio) {
    super(stdio);
  }

  @Override
  void run(KeyringFiles files) throws IOException {
    StoredKeyring stored = files.stored(file);
    if (kmsOptions.areGiven()) {
      files.check(file, stored);
    }
    Listing listing = stored.listing();
    ObjectNode document = Json.object().put("joinSecret", listing.join());
    if (stored.locked != null) {
      stored.uris().forEach(document.putArray("kms")::add);
      for (String uri : stored.uris()) {
        boolean checked = kmsOptions.areGiven() && files.kms().named.contains(uri);
        stdio.say((checked ? "it opens under " : "not checked: it claims the KMS key ") + uri);
      }
      if (!kmsOptions.areGiven()) {
        stdio.say("to check that it opens, add --kms URI");
      }
    }
    ArrayNode keys = document.putArray("keys");
    Table table = new Table().row("ID", "ROLE", "TOPICS", "FORMAT", "DICTIONARY");
    for (Listing.Key key : listing.keys()) {
      List<String> topics = key.patterns().isEmpty() ? List.of("*") : key.patterns();
      ObjectNode item = keys.addObject().put("id", key.id()).put("role", key.role());
      topics.forEach(item.putArray("topics")::add);
      int format = key.format().version();
      int bytes = key.dictionaryBytes();
      item.put("format", format).put("dictionaryBytes", bytes);
      String size = bytes == 0 ? "-" : bytes + " bytes";
      table.row(key.id(), key.role(), String.join(",", topics), format, size);
    }
    ArrayNode secrets = document.putArray("recordKeySecrets");
    for (Listing.RecordKeys secret : listing.recordKeySecrets()) {
      secret.patterns().forEach(secrets.addObject().put("id", secret.id()).putArray("topics")::add);
      table.row(secret.id(), "record-keys", String.join(",", secret.patterns()), "-", "-");
    }
    if (json) {
      stdio.println(Json.line(document));
    } else {
      table.print(stdio);
    }
  }
}
