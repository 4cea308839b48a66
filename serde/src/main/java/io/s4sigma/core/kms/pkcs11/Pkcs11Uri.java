package io.s4sigma.core.kms.pkcs11;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** The part of RFC 7512 that the JDK can act on: a key's label, and a slot. */
record Pkcs11Uri(String label, @Nullable String slot) {
  static Pkcs11Uri parse(String uri) {
    Map<String, String> attributes = new HashMap<>();
    for (String attribute : uri.substring(uri.indexOf(':') + 1).split(";", -1)) {
      String[] parts = attribute.split("=", 2);
      if (parts.length < 2 || attributes.put(parts[0], decode(parts[1])) != null) {
        throw wrong("");
      }
    }
    if (attributes.containsKey("token") || attributes.containsKey("serial")) {
      throw wrong("Java finds a token only by its slot, not by its label or serial number. ");
    }
    attributes.remove("type", "secret-key");
    String label = attributes.getOrDefault("object", "");
    if (label.isEmpty() || !Set.of("object", "slot-id").containsAll(attributes.keySet())) {
      throw wrong("");
    }
    return new Pkcs11Uri(label, attributes.get("slot-id"));
  }

  private static String decode(String value) {
    try {
      return URLDecoder.decode(value.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw wrong("A % is not followed by two hex digits. ");
    }
  }

  private static ConfigException wrong(String cause) {
    return new ConfigException(
        cause + "Write pkcs11:object=LABEL or pkcs11:slot-id=NUMBER;object=LABEL, and no more.");
  }
}
