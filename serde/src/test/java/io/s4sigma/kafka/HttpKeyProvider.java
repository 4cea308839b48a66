package io.s4sigma.kafka;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Map;

public class HttpKeyProvider implements S4KeyProvider {
  private final HttpClient client = HttpClient.newHttpClient();
  private HttpRequest request;

  @Override
  public void configure(Map<String, ?> settings) {
    request =
        HttpRequest.newBuilder(URI.create((String) settings.get("url")))
            .header("Authorization", "Bearer " + settings.get("token"))
            .timeout(Duration.ofSeconds(5))
            .build();
  }

  @Override
  public String keyring() throws IOException, InterruptedException {
    HttpResponse<String> response = client.send(request, HttpResponse.BodyHandlers.ofString());
    if (response.statusCode() != 200) {
      throw new IOException("The secret store answered " + response.statusCode());
    }
    return response.body();
  }
}
