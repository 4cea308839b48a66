package io.s4sigma.cli.records;

import io.s4sigma.cipher.format.Header;
import io.s4sigma.cli.shell.Stdio;
import java.util.HashSet;
import java.util.Set;
import org.apache.kafka.common.header.Headers;

/** Says once for each name that a header is printed as ciphertext, and how to open it. */
final class UnopenedHeaders {
  private static final int MAX_NOTES = 10;

  private final Set<String> named;
  private final Stdio stdio;
  private final Set<String> noted = new HashSet<>();

  UnopenedHeaders(Set<String> named, Stdio stdio) {
    this.named = named;
    this.stdio = stdio;
  }

  void see(Headers headers) {
    for (var header : headers) {
      if (noted.size() < MAX_NOTES
          && header.value() != null
          && !named.contains(header.key())
          && Header.isRecord(header.value())
          && noted.add(header.key())) {
        stdio.say(
            "a header is printed as it is sealed; to open it, add --sealed-header "
                + BadRecords.quoted(header.key()));
      }
    }
  }
}
