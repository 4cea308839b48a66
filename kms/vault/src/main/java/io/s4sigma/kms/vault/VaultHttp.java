package io.s4sigma.kms.vault;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.s4sigma.kafka.S4KmsException;
import io.s4sigma.kms.vault.tls.Tls;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Sends one request to one server, within a time and a size. */
final class VaultHttp {
  private static final JsonFactory JSON = new JsonFactory();
  private static final Pattern TOKEN = Pattern.compile("[!-~]+");

  private final URI server;
  private final @Nullable String namespace;
  private final Tls tls;
  private final Duration timeout;
  private @Nullable HttpClient client;

  VaultHttp(URI server, @Nullable String namespace, Tls tls, Duration timeout) {
    this.server = server;
    this.namespace = namespace;
    this.tls = tls;
    this.timeout = timeout;
  }

  /** Whether a header can carry it. The JDK's own check quotes the value that it refuses. */
  static boolean isToken(String text) {
    return TOKEN.matcher(text).matches();
  }

  /** Returns the answer, whatever its status. To get none is an outage. */
  Answer post(String path, @Nullable String token, Map<String, String> body) throws S4KmsException {
    CompletableFuture<HttpResponse<byte[]>> pending;
    try {
      pending = client().sendAsync(request(path, token, body), info -> new BoundedBody());
    } catch (IOException | GeneralSecurityException e) {
      throw Failures.noAnswer(e);
    }
    try {
      // The request's own timeout would end with the headers.
      HttpResponse<byte[]> response = pending.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
      return Answer.parse(response.statusCode(), response.body());
    } catch (ExecutionException | TimeoutException e) {
      throw Failures.noAnswer(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw Failures.noAnswer(e);
    } finally {
      pending.cancel(true);
    }
  }

  private HttpRequest request(String path, @Nullable String token, Map<String, String> body)
      throws IOException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(server.resolve("/v1/" + path))
            .header("Content-Type", "application/json")
            // Vault Agent and Vault Proxy can be set to require it.
            .header("X-Vault-Request", "true")
            .POST(HttpRequest.BodyPublishers.ofByteArray(json(body)));
    if (token != null) {
      request.header("X-Vault-Token", token);
    }
    if (namespace != null) {
      request.header("X-Vault-Namespace", namespace);
    }
    return request.build();
  }

  /** Java 17 cannot close a client. Its thread ends once it has been garbage-collected. */
  private synchronized HttpClient client()
      throws GeneralSecurityException, IOException, S4KmsException {
    SSLContext context = tls.context();
    if (client == null || !client.sslContext().equals(context)) {
      client =
          HttpClient.newBuilder()
              .version(HttpClient.Version.HTTP_1_1)
              .followRedirects(HttpClient.Redirect.NEVER)
              .connectTimeout(timeout)
              .sslContext(context)
              .build();
    }
    return client;
  }

  private static byte[] json(Map<String, String> fields) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator json = JSON.createGenerator(bytes)) {
      json.writeStartObject();
      for (Map.Entry<String, String> field : fields.entrySet()) {
        json.writeStringField(field.getKey(), field.getValue());
      }
      json.writeEndObject();
    }
    return bytes.toByteArray();
  }
}
