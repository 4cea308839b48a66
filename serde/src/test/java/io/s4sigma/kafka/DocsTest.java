package io.s4sigma.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.s4sigma.core.settings.Definitions;
import io.s4sigma.kafka.S4SerializationException.Reason;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.kafka.common.config.ConfigDef.ConfigKey;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Keeps the docs in step with the code. */
class DocsTest {
  private static final Path DOCS = Path.of("..", "docs");
  private static final String MARK =
      "<!-- The table below is generated. See CONTRIBUTING.md. -->\n\n";
  private static final String END = "\n<!-- End of the generated part. -->\n";

  @RegisterExtension final Clients clients = new Clients();

  @Test
  void theSettingsReferenceIsTheDefinition() throws IOException {
    Path page = DOCS.resolve("reference/settings.md");
    String text = Files.readString(page);
    String fresh =
        text.substring(0, text.indexOf(MARK) + MARK.length())
            + "| Setting | Values | Default | Meaning |\n| --- | --- | --- | --- |\n"
            + Definitions.all().configKeys().values().stream().map(DocsTest::row).collect(joining())
            + text.substring(text.indexOf(END));
    if (Boolean.getBoolean("s4.regenerate")) {
      Files.writeString(page, fresh);
    }

    assertThat(page)
        .as("stale: run this test with -Ds4.regenerate=true")
        .content(UTF_8)
        .isEqualTo(fresh);
  }

  private static String row(ConfigKey key) {
    String values =
        key.validator != null
            ? key.validator.toString()
            : switch (key.type) {
              case PASSWORD -> "secret text";
              case CLASS -> "a class";
              default -> "text";
            };
    if (values.matches("\\[\\d+,\\.\\.\\.]")) {
      values = values.replaceAll("\\D", "") + " or more";
    } else if (values.matches("\\[\\w+(, \\w+)*]")) {
      values =
          Arrays.stream(values.replaceAll("[\\[\\]]", "").split(", "))
              .collect(joining("` or `", "`", "`"));
    }
    String preset =
        key.defaultValue == null || key.defaultValue.toString().equals("[]")
            ? ""
            : "`" + key.defaultValue + "`";
    return "| `" + key.name + "` | " + values + " | " + preset + " | " + key.documentation + " |\n";
  }

  @Test
  void theReferenceHasEveryErrorAndMetric() throws Exception {
    clients.serializer();
    String errors = Files.readString(DOCS.resolve("reference/errors.md"));
    String metrics = Files.readString(DOCS.resolve("reference/metrics.md"));
    var bean =
        ManagementFactory.getPlatformMBeanServer()
            .getMBeanInfo(Jmx.beans(clients.key.toKey()).iterator().next());

    assertThat(Reason.values())
        .allSatisfy(reason -> assertThat(errors).contains("| `" + reason + "` |"));
    assertThat(bean.getAttributes())
        .filteredOn(metric -> !metric.getName().startsWith("failures-"))
        .isNotEmpty()
        .allSatisfy(metric -> assertThat(metrics).contains("`" + metric.getName() + "`"));
  }

  @Test
  void theExampleProviderIsTheOneThatWorks() throws IOException {
    String source =
        Files.readString(Path.of("src/test/java/io/s4sigma/kafka/HttpKeyProvider.java"));
    assertThat(DOCS.resolve("guides/key-providers.md"))
        .content(UTF_8)
        .contains(source.substring(source.indexOf("public class")));

    var key = Clients.writer();
    byte[] keyring = Clients.keyring(key).getBytes(UTF_8);
    HttpServer store =
        HttpServer.create(
            new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);
    store.createContext(
        "/",
        exchange -> {
          boolean allowed =
              "Bearer t0ken".equals(exchange.getRequestHeaders().getFirst("Authorization"));
          exchange.sendResponseHeaders(allowed ? 200 : 401, keyring.length);
          exchange.getResponseBody().write(keyring);
          exchange.close();
        });
    store.start();
    try {
      String url = "http://127.0.0.1:" + store.getAddress().getPort();
      assertThat(Clients.keyId(withToken(url, "t0ken").serialize("t", "v")))
          .isEqualTo(key.key().id());
      Clients.failsAs(Reason.KEYS_UNAVAILABLE, () -> withToken(url, "wrong").serialize("t", "v"));
    } finally {
      store.stop(0);
    }
  }

  private S4Serializer<String> withToken(String url, String token) {
    return clients.serializer(
        "s4.key.provider",
        HttpKeyProvider.class,
        "s4.key.provider.url",
        url,
        "s4.key.provider.token",
        token);
  }
}
