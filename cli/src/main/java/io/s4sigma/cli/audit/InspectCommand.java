package io.s4sigma.cli.audit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.s4sigma.cipher.S4Exception;
import io.s4sigma.cipher.format.Header;
import io.s4sigma.cipher.format.Layout;
import io.s4sigma.cli.client.ClientFactory;
import io.s4sigma.cli.client.ClientOptions;
import io.s4sigma.cli.client.HeaderOptions;
import io.s4sigma.cli.scan.EmbeddedRecord;
import io.s4sigma.cli.scan.HeaderVerdict;
import io.s4sigma.cli.scan.JsonFields;
import io.s4sigma.cli.scan.KeyHeaders;
import io.s4sigma.cli.scan.RecordKeyVerdict;
import io.s4sigma.cli.scan.TagVerifier;
import io.s4sigma.cli.scan.ValueContents;
import io.s4sigma.cli.shell.Errors;
import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.shell.Printable;
import io.s4sigma.cli.shell.Stdio;
import io.s4sigma.cli.text.Json;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.cli.text.Table;
import io.s4sigma.core.records.Failures;
import io.s4sigma.core.records.Opener;
import io.s4sigma.core.records.Owner;
import io.s4sigma.core.records.RecordKey;
import io.s4sigma.core.records.RecordKeys;
import io.s4sigma.kafka.S4SerializationException;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "inspect",
    header = "Explain one record, without a key.",
    description = "With a keyring it also says whether the record opens. It prints no plaintext.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  s4 inspect --bootstrap-server HOST:PORT --topic t --partition 0 --offset 7",
      "  s4 inspect --file value.bin --keyring s4.keyring --json"
    })
public final class InspectCommand implements Callable<Integer> {
  private static final String OUTER_TAG_ONLY = "outer-tag-only";
  private static final String ERASED = Reason.ERASED.toString();

  private final Stdio stdio;
  private boolean refused;

  @Mixin private ClientOptions options = new ClientOptions();
  @Mixin private InspectSource source = new InspectSource();
  @Mixin private HeaderOptions headers = new HeaderOptions();

  @Option(
      names = "--field",
      paramLabel = "PATH",
      description = "The path of an encrypted field, which its tag covers. Not needed for JSON.")
  private String field = "";

  @Option(names = "--json", description = "Print JSON.")
  private boolean json;

  public InspectCommand(Stdio stdio) {
    this.stdio = stdio;
  }

  @Override
  public Integer call() throws IOException {
    ClientFactory client = options.client();
    ObjectNode report = Json.object();
    Set<String> named = headers.names(client);
    try (Opener opener = client.opener()) {
      InspectSource.Found found = source.read(client, opener, stdio);
      if (found.value() == null) {
        report.put("outcome", "tombstone");
      } else {
        explain(report, found.value(), found.key(), client, opener);
      }
      if (found.storedKey() != null) {
        explainKey(report.putObject("recordKey"), found.storedKey(), opener);
      }
      for (var header : found.headers()) {
        ObjectNode item = report.withArray("headers").addObject().put("header", header.key());
        if (header.value() == null) {
          item.put("outcome", "null");
        } else {
          boolean required =
              named.contains(header.key())
                  || KeyHeaders.leaks(header.key(), header.value(), found.storedKey());
          explainHeader(item, header.key(), header.value(), required, found.key(), opener);
        }
      }
    }
    if (json) {
      stdio.println(Json.line(report));
    } else {
      rows(report, new Table()).print(stdio);
    }
    return refused ? Failure.FINDING : 0;
  }

  private void explain(
      ObjectNode report,
      byte[] value,
      @Nullable RecordKey key,
      ClientFactory client,
      @Nullable Opener opener) {
    report.put("bytes", value.length);
    ValueContents contents = ValueContents.of(value);
    Header header = contents.header();
    S4Exception problem = contents.problem();
    if (header != null) {
      describe(report, header).put("bodyBytes", header.bodyBytes());
      if (header.prefixed()) {
        report.put("schemaId", ByteBuffer.wrap(value).getInt(1));
      }
      report.put("outcome", "not-checked");
      if (opener != null) {
        if (header.has(Layout.TOPIC) && source.topic.isEmpty()) {
          throw Failure.usage(
              "the record is bound to its topic", "add --topic NAME, or leave the keyring out");
        }
        if (!header.selfContained()) {
          source.lookBack(client, opener);
        }
        open(report, value, key, opener);
      }
    } else if (problem != null) {
      refuse(report, Failures.of(problem, source.topic));
    } else {
      report.put("outcome", "embedded");
    }
    JsonFields fields = new JsonFields(value);
    for (EmbeddedRecord record : contents.inside()) {
      ObjectNode item = report.withArray("embedded").addObject().put("position", record.position());
      describe(item, record.header()).put("outcome", "not-checked");
      if (opener != null) {
        TagVerifier.Verdict verdict =
            new TagVerifier(opener, List.of(field)).check(source.topic, record, key, fields);
        boolean partly = verdict.undecrypted() && record.header().format().hasInnerLayer();
        String passed = verdict.erased() ? ERASED : partly ? OUTER_TAG_ONLY : "authentic";
        item.put("outcome", Objects.toString(verdict.refusal(), passed));
        putPerson(item, verdict.person());
        refused |= verdict.refusal() != null;
      }
    }
  }

  private void explainKey(ObjectNode item, byte[] stored, @Nullable Opener opener) {
    RecordKeys keys = opener == null ? null : opener.recordKeys();
    RecordKeyVerdict verdict = RecordKeyVerdict.of(source.topic, stored, keys);
    Long secretId = verdict.secretId();
    item.put("bytes", stored.length);
    if (secretId != null) {
      item.put("secretId", KeyNames.id(secretId));
    }
    boolean required = secretId != null || (keys != null && keys.secretOf(source.topic) != null);
    judge(item, verdict.refusal(), required, opener == null ? "not-checked" : "ok");
  }

  private void explainHeader(
      ObjectNode item,
      String name,
      byte[] value,
      boolean required,
      @Nullable RecordKey key,
      @Nullable Opener opener) {
    TagVerifier verifier = opener == null ? null : new TagVerifier(opener, List.of());
    HeaderVerdict verdict = HeaderVerdict.of(source.topic, name, value, key, verifier);
    Header header = verdict.header();
    TagVerifier.Verdict opened = verdict.opened();
    item.put("bytes", value.length);
    if (header != null) {
      describe(item, header);
    }
    if (header != null
        && verdict.refusal() != null
        && !required
        && (verifier == null || verifier.check(source.topic, value, key).refusal() == null)) {
      item.put("outcome", "embedded"); // A copy of a value.
      return;
    }
    if (opened == null) {
      judge(item, verdict.refusal(), required || header != null, "not-checked");
    } else {
      String passed = opened.erased() ? ERASED : opened.undecrypted() ? OUTER_TAG_ONLY : "ok";
      judge(item, verdict.refusal(), true, passed);
      putPerson(item, opened.person());
    }
  }

  private static void putPerson(ObjectNode item, @Nullable Long id) {
    if (id != null) {
      item.put("personalKeyId", KeyNames.id(id));
    }
  }

  /** A record key or a header may be in the clear, unless something says that it must not. */
  private void judge(ObjectNode item, @Nullable Reason refusal, boolean required, String passed) {
    item.put("outcome", refusal == null ? passed : required ? refusal.toString() : "readable");
    refused |= refusal != null && required;
  }

  private void open(ObjectNode report, byte[] value, @Nullable RecordKey key, Opener opener) {
    Owner owner = new Owner();
    try {
      byte[] plain = opener.open(source.topic, value, key, field.isEmpty() ? null : field, owner);
      report.put("valueBytes", plain.length).put("outcome", "ok");
    } catch (S4SerializationException e) {
      if (e.retriable()
          || (e.reason() == Reason.MISCONFIGURED
              && !TagVerifier.lacksStore(e, opener.hasPersonStore()))) {
        throw e;
      }
      if (e.reason() == Reason.ERASED) {
        report.put("outcome", ERASED);
      } else {
        refuse(report, e);
      }
    }
    putPerson(report, owner.id());
  }

  private void refuse(ObjectNode report, S4SerializationException e) {
    report.put("outcome", e.reason().toString()).put("detail", Errors.safe(e.detail()));
    refused = true;
  }

  private static ObjectNode describe(ObjectNode report, Header header) {
    ArrayNode flags = report.put("version", header.format().version()).putArray("flags");
    for (int bit = 0; bit < Layout.FLAG_NAMES.size(); bit++) {
      if (header.has(1 << bit)) {
        flags.add(Layout.FLAG_NAMES.get(bit));
      }
    }
    report.put("keyId", KeyNames.id(header.keyId()));
    if (!header.has(Layout.ALONE)) {
      report.put("session", KeyNames.id(header.sessionId())).put("sequence", header.sequence());
    }
    return report;
  }

  private static Table rows(JsonNode report, Table table) {
    for (var entry : report.properties()) {
      JsonNode value = entry.getValue();
      if (value.isObject()) {
        rows(value, table.row().row(Json.words(entry.getKey())));
      } else if (value.path(0).isObject()) {
        value.forEach(item -> rows(item, table.row()));
      } else {
        table.row(
            Json.words(entry.getKey()),
            value.isArray()
                ? value.valueStream().map(JsonNode::asText).collect(Collectors.joining(" "))
                : Printable.of(value.asText()));
      }
    }
    return table;
  }
}
