package io.s4sigma.local.connect;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A client of one worker's REST API. */
final class RestClient {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final HttpClient HTTP =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  private final String address;

  RestClient(String address) {
    this.address = address;
  }

  boolean answers(String path) {
    try {
      return exchange("GET", path, null).statusCode() == 200;
    } catch (IOException notListening) {
      return false;
    }
  }

  JsonNode send(String method, String path, @Nullable Map<String, String> body) {
    try {
      HttpResponse<String> response = exchange(method, path, body);
      if (response.statusCode() >= 300) {
        throw new WorkerException(method + " " + path + " was refused: " + response.body());
      }
      return JSON.readTree(response.body());
    } catch (IOException e) {
      throw new WorkerException(method + " " + path + " failed", e);
    }
  }

  private HttpResponse<String> exchange(
      String method, String path, @Nullable Map<String, String> body) throws IOException {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(address + path))
            .timeout(Duration.ofMinutes(2))
            .header("Content-Type", "application/json")
            .method(
                method,
                body == null
                    ? BodyPublishers.noBody()
                    : BodyPublishers.ofString(JSON.writeValueAsString(body)))
            .build();
    try {
      return HTTP.send(request, BodyHandlers.ofString());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new WorkerException(method + " " + path + " was interrupted", e);
    }
  }
}
