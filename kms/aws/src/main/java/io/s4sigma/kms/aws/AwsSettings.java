package io.s4sigma.kms.aws;

import io.s4sigma.core.kms.adapter.AdapterSettings;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** A key's ARN, and the settings under {@code s4.kms.aws.}. */
final class AwsSettings {
  private static final String ENDPOINT = "endpoint";
  private static final String PROFILE = "profile";

  static final List<String> KNOWN = List.of(ENDPOINT, PROFILE, AdapterSettings.ALLOW_HTTP);

  /** The region becomes part of a host name, so it may hold no dot or slash. */
  private static final Pattern KEY =
      Pattern.compile(
          "(?i:aws-kms)://(arn:aws[a-z-]*:kms:([a-z][a-z0-9-]{1,40}\\d):\\d{12}:(?:key/[A-Za-z0-9-]+|alias/[\\w:/-]+))");

  private final AdapterSettings settings;
  private final String arn;
  private final String region;
  private final @Nullable URI endpoint;

  AwsSettings(String uri, Map<String, String> given) {
    Matcher key = KEY.matcher(uri);
    if (!key.matches()) {
      throw new ConfigException(
          "An AWS key's URI is malformed. Write aws-kms://arn:aws:kms:REGION:ACCOUNT:key/ID, or the same with alias/NAME.");
    }
    arn = key.group(1);
    region = key.group(2);
    settings = new AdapterSettings("aws", given, KNOWN);
    settings.refuseIfKeysAreLimited(ENDPOINT);
    String text = settings.text(ENDPOINT);
    endpoint = text == null ? null : parseEndpoint(text);
    // Without an endpoint, this still checks that allow.http is true or false.
    requireSafe(endpoint != null ? endpoint : URI.create("https://kms"));
  }

  String arn() {
    return arn;
  }

  String region() {
    return region;
  }

  @Nullable URI endpoint() {
    return endpoint;
  }

  @Nullable String profile() {
    return settings.text(PROFILE);
  }

  void requireSafe(URI server) {
    settings.requireSafe(server);
  }

  private static URI parseEndpoint(String text) {
    try {
      URI uri = new URI(text);
      if (text.matches("(?i)https?://[^@?#]+") && uri.getHost() != null && uri.getPort() <= 65535) {
        return uri;
      }
      throw malformedEndpoint();
    } catch (URISyntaxException e) {
      throw malformedEndpoint();
    }
  }

  private static ConfigException malformedEndpoint() {
    return new ConfigException(
        "s4.kms.aws.endpoint is malformed. Write https://HOST or https://HOST:PORT, with no user or query.");
  }
}
