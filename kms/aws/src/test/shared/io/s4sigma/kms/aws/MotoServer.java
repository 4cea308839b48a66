package io.s4sigma.kms.aws;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The AWS emulator moto, from the PATH, on 127.0.0.1. It still decrypts under a disabled key. */
public final class MotoServer implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern READY =
      Pattern.compile("Running on (http://127\\.0\\.0\\.1:\\d+)\\s");

  private final Path home = Files.createTempDirectory("moto");
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Process process;
  private final Thread atExit;
  private String endpoint = "http://127.0.0.1:0";

  private MotoServer() throws IOException {
    ProcessBuilder builder = new ProcessBuilder("moto_server", "-H", "127.0.0.1", "-p", "0");
    builder.environment().keySet().retainAll(Set.of("PATH"));
    builder.environment().putAll(environment());
    builder.environment().put("HOME", home.toString());
    try {
      process =
          builder.redirectErrorStream(true).redirectOutput(home.resolve("log").toFile()).start();
    } catch (IOException e) {
      deleteHome();
      throw new IllegalStateException(
          "These tests need moto. Run pip install 'moto[server]', and put moto_server on the PATH.",
          e);
    }
    atExit = new Thread(process::destroyForcibly);
    Runtime.getRuntime().addShutdownHook(atExit);
  }

  public static MotoServer start() throws IOException, InterruptedException {
    MotoServer moto = new MotoServer();
    for (int tries = 0; ; tries++) {
      String log = Files.readString(moto.home.resolve("log"), ISO_8859_1);
      Matcher ready = READY.matcher(log);
      if (ready.find()) {
        moto.endpoint = ready.group(1);
        return moto;
      }
      if (!moto.process.isAlive() || tries == 1200) {
        moto.close();
        throw new IllegalStateException("moto did not start:\n" + log);
      }
      Thread.sleep(100);
    }
  }

  public String endpoint() {
    return endpoint;
  }

  /** Returns the new key's URI. */
  public String createKey(String region) throws IOException, InterruptedException {
    return "aws-kms://" + admin(region, "CreateKey", Map.of()).at("/KeyMetadata/Arn").asText();
  }

  /** Calls an action of KMS. Throws IllegalStateException unless it succeeds. */
  public JsonNode admin(String region, String action, Map<String, ?> body)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(endpoint))
            .timeout(Duration.ofSeconds(60))
            .header("Content-Type", "application/x-amz-json-1.1")
            .header("X-Amz-Target", "TrentService." + action)
            // moto takes the service and the region from this, and checks no signature.
            .header(
                "Authorization",
                "AWS4-HMAC-SHA256 Credential=dummy-id/20260101/"
                    + region
                    + "/kms/aws4_request, SignedHeaders=host, Signature=0")
            .POST(HttpRequest.BodyPublishers.ofByteArray(JSON.writeValueAsBytes(body)))
            .build();
    HttpResponse<String> response = client.send(request, HttpResponse.BodyHandlers.ofString());
    if (response.statusCode() != 200) {
      throw new IllegalStateException(
          action + " gave " + response.statusCode() + " " + response.body());
    }
    return JSON.readTree(response.body());
  }

  /** Keeps a child process's SDK to this server. Remove its other AWS_ variables first. */
  public Map<String, String> environment() {
    return Map.of(
        "AWS_ACCESS_KEY_ID", "dummy-id",
        "AWS_SECRET_ACCESS_KEY", "dummy-secret",
        "AWS_REGION", "us-east-1",
        "AWS_ENDPOINT_URL", endpoint,
        "AWS_EC2_METADATA_DISABLED", "true",
        "AWS_CONFIG_FILE", home.resolve("no-config").toString(),
        "AWS_SHARED_CREDENTIALS_FILE", home.resolve("no-credentials").toString());
  }

  @Override
  public void close() throws IOException {
    process.destroyForcibly().onExit().join();
    Runtime.getRuntime().removeShutdownHook(atExit);
    deleteHome();
  }

  private void deleteHome() throws IOException {
    try (Stream<Path> files = Files.walk(home)) {
      files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
    }
  }
}
