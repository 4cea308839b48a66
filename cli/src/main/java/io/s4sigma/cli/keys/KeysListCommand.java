package io.s4sigma.cli.keys;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.Json;
import io.s4sigma.cli.text.Table;
import io.s4sigma.core.keyring.KeyEntry;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.KeyringWriter;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "list",
    header = "Show each key's id, role, topics, format and dictionary size, and no secret.",
    footer = {"  s4 keys list s4.keyring", "  s4 keys list s4.keyring --json"})
final class KeysListCommand extends KeyringCommand {
  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  KeysListCommand(Stdio stdio) {
    super(stdio);
  }

  @Override
  void run() throws IOException {
    Keyring keyring = Keyrings.read(file, stdio);
    ObjectNode document = Json.object().put("joinSecret", keyring.join() != null);
    ArrayNode keys = document.putArray("keys");
    // Version 1 is listed as it was before there were formats, for the scripts that read it.
    boolean formats = KeyringWriter.version(keyring.entries()) > 1;
    Table table = new Table(formats ? 5 : 3).row("ID", "ROLE", "TOPICS", "FORMAT", "DICTIONARY");
    for (KeyEntry key : keyring.entries()) {
      String role = key.writes() ? "write" : "read";
      List<String> topics = key.patterns().isEmpty() ? List.of("*") : key.patterns();
      ObjectNode item = keys.addObject().put("id", key.key().toString()).put("role", role);
      topics.forEach(item.putArray("topics")::add);
      int bytes = key.dictionary() == null ? 0 : key.dictionary().size();
      if (formats) {
        item.put("format", key.format()).put("dictionaryBytes", bytes);
      }
      String size = bytes == 0 ? "-" : bytes + " bytes";
      table.row(key.key(), role, String.join(",", topics), key.format(), size);
    }
    if (json) {
      stdio.println(Json.line(document));
    } else {
      table.print(stdio);
    }
  }
}
