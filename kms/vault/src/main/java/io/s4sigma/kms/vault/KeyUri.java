package io.s4sigma.kms.vault;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** A transit key, as in {@code hcvault://https://HOST:8200/MOUNT/keys/NAME}. */
record KeyUri(URI server, String mount, String name) {
  private static final Pattern FORM =
      Pattern.compile("(?i:hcvault://(https?://[^/?#@]+))/(.+)/keys/([^/]+)");

  /** What needs no escaping, so that Vault is asked for the very path that the user wrote. */
  private static final Pattern SEGMENT = Pattern.compile("[\\w.~+@=-]*[\\w~+@=-]");

  static KeyUri parse(String uri) {
    Matcher parts = FORM.matcher(uri);
    if (!parts.matches() || !isPath(parts.group(2)) || !isPath(parts.group(3))) {
      throw new ConfigException(
          "A Vault key's URI is malformed. Write hcvault://https://HOST:8200/MOUNT/keys/NAME, with"
              + " no user, query, escape or dots for a folder.");
    }
    URI server = serverOf(parts.group(1));
    if (server == null) {
      throw new ConfigException(
          "A Vault key's URI has no valid host and port. Check both. Java allows no underscore in a"
              + " host's name.");
    }
    return new KeyUri(server, parts.group(2), parts.group(3));
  }

  static boolean isPath(String path) {
    return Arrays.stream(path.split("/", -1)).allMatch(SEGMENT.asMatchPredicate());
  }

  /** Whether the address has this key's scheme, host and port. */
  boolean isAt(String address) {
    return server.equals(serverOf(address));
  }

  String path(String operation) {
    return mount + "/" + operation + "/" + name;
  }

  private static @Nullable URI serverOf(String address) {
    try {
      URI uri = new URI(address.strip().toLowerCase(Locale.ROOT));
      if (uri.getHost() == null || uri.getPort() == 0 || uri.getPort() > 65535) {
        return null;
      }
      int usual = "https".equals(uri.getScheme()) ? 443 : 80;
      int port = uri.getPort() == usual ? -1 : uri.getPort();
      return new URI(uri.getScheme(), null, uri.getHost(), port, null, null, null);
    } catch (URISyntaxException e) {
      return null;
    }
  }
}
