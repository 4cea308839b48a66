package io.s4sigma.cli.audit;

import static java.util.stream.Collectors.toSet;

import io.s4sigma.cli.client.ClientFactory;
import io.s4sigma.cli.client.ClientOptions;
import io.s4sigma.cli.client.FieldOptions;
import io.s4sigma.cli.client.HeaderOptions;
import io.s4sigma.cli.scan.TagVerifier;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.shell.TerminalBar;
import io.s4sigma.cli.text.Json;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.cli.text.ListOptions;
import io.s4sigma.core.records.Opener;
import io.s4sigma.fields.audit.NamedFields;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "audit",
    header = "Scan a topic for plaintext, the keys in use, gaps and replays.",
    description = {
      "It checks values, record keys and headers. With a keyring it also checks every tag, and looks",
      "for records inside records. With --store it counts those that are erased. It reads aborted",
      "transactions too, joins no group and prints no plaintext. Exits with 1 on a finding, and with 3",
      "if it could not read it all."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 audit --bootstrap-server HOST:PORT --topic orders --keyring s4.keyring",
      "  s4 audit --command-config my.properties --topic orders --store jdbc:sqlite:people.db",
      "  s4 audit --bootstrap-server HOST:PORT --topic orders --field email --field card",
      "  s4 audit --command-config my.properties --topic t --require-hidden-keys --sealed-header email",
      "  s4 audit --command-config my.properties --topic orders,refunds --forbid-key 5d1f0c9a7be34402"
    })
public final class AuditCommand implements Callable<Integer> {
  private final Stdio stdio;

  @Mixin private ClientOptions options = new ClientOptions();
  @Mixin private FieldOptions fields = new FieldOptions();
  @Mixin private HeaderOptions headers = new HeaderOptions();

  @Option(
      names = "--topic",
      required = true,
      paramLabel = "NAME,...",
      description = "The topics to scan.")
  private List<String> topics = new ArrayList<>();

  @Option(
      names = "--forbid-key",
      paramLabel = "ID,...",
      description =
          "Make it a finding if any record needs this key. It takes a keyring to rule that out.")
  private List<String> forbidden = new ArrayList<>();

  @Option(
      names = "--require-hidden-keys",
      description = "Make a readable record key a finding, even on a topic without a secret.")
  private boolean requireHiddenKeys;

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  public AuditCommand(Stdio stdio) {
    this.stdio = stdio;
  }

  @Override
  public Integer call() throws IOException {
    Set<Long> ids = ListOptions.split(forbidden).stream().map(KeyNames::parseId).collect(toSet());
    List<String> names = ListOptions.split(topics);
    if (names.contains("")) {
      throw Failure.usage("--topic has an empty name", "give names with one comma between them");
    }
    AuditReport report = audit(options.client(), names, ids);
    try {
      if (json) {
        stdio.println(Json.line(report.json()));
      } else {
        report.print(stdio);
      }
    } catch (IOException e) {
      if (!Stdio.isClosedPipe(e)) {
        throw e;
      }
    }
    if (report.exitCode() == Failure.UNABLE) {
      stdio.flush();
      if (!report.missingKeys().isEmpty()) {
        throw Failure.unable(
            "the keyring has no key " + String.join(", ", report.missingKeys()),
            "check --forbid-key for a typing error; for a key that you have removed, leave the"
                + " option out, as each record that needs that key is a finding anyway");
      }
      throw Failure.unable(
          "the audit did not read everything",
          report.mayHideForbiddenKey()
              ? "add %s: a record under a forbidden key can stand inside another"
                  .formatted(report.checkedTags() ? "--store URL" : "--keyring FILE")
              : "mend what the report names, and run it again");
    }
    return report.exitCode();
  }

  private AuditReport audit(ClientFactory client, List<String> names, Set<Long> ids) {
    boolean checksOrder = client.ours().reportsOrder();
    Map<String, Object> settings = client.settings();
    Set<String> namedHeaders = headers.names(client);
    NamedFields named = fields.configure(settings) ? new NamedFields(settings) : null;
    List<String> paths = named == null ? List.of() : named.paths();
    try (Opener opener = client.opener();
        Admin admin = client.admin();
        Consumer<byte[], byte[]> consumer = client.storedRecords()) {
      AuditBounds bounds = new AuditBounds(admin, names);
      FieldAudit fieldAudit = named == null ? null : new FieldAudit(named);
      Auditor auditor =
          new Auditor(
              opener == null ? null : new TagVerifier(opener, paths),
              fieldAudit,
              namedHeaders,
              ids,
              checksOrder);
      long total = bounds.readable().stream().mapToLong(tally -> tally.end - tally.start).sum();
      try (TerminalBar bar = new TerminalBar(stdio.errWriter(), "Scanning", total)) {
        new AuditScan(consumer, auditor)
            .read(bounds.readable(), client.timeout(), left -> bar.stepTo(total - left));
      }
      if (fieldAudit != null) {
        fieldAudit.finish();
      }
      bounds.recheck();
      names.forEach(topic -> judgeReadableKeys(topic, bounds.all(), opener));
      List<String> missing = opener == null ? List.of() : missingKeys(ids, opener);
      return new AuditReport(
          bounds.all(),
          opener != null,
          client.ours().hasPersonStore(),
          checksOrder,
          !ids.isEmpty(),
          missing,
          namedHeaders);
    }
  }

  /** A topic hides all of its record keys or none, so a hidden one stands in for the keyring. */
  private void judgeReadableKeys(String topic, List<PartitionTally> all, @Nullable Opener opener) {
    List<PartitionTally> own =
        all.stream().filter(tally -> tally.partition.topic().equals(topic)).toList();
    if (requireHiddenKeys
        || own.stream().anyMatch(tally -> tally.showsSecret)
        || (opener != null && opener.recordKeys().secretOf(topic) != null)) {
      own.forEach(PartitionTally::requireHiddenKeys);
    }
  }

  private static List<String> missingKeys(Set<Long> ids, Opener opener) {
    return ids.stream()
        .filter(id -> opener.keys().current().find(id) == null)
        .map(KeyNames::id)
        .toList();
  }
}
