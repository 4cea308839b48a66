package io.s4sigma.core.keys;

import io.s4sigma.core.keyring.RecordKeySecret;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Every record-key secret that one source has had, each with every pattern that it has had. An
 * older copy of a keyring would otherwise make a running writer send record keys in the clear.
 */
final class KeptSecrets {
  private final Map<Long, RecordKeySecret> byId = new LinkedHashMap<>();
  private volatile List<RecordKeySecret> all = List.of();

  /** The same instance for as long as nothing is added. */
  List<RecordKeySecret> all() {
    return all;
  }

  synchronized void keep(List<RecordKeySecret> secrets) {
    boolean added = false;
    for (RecordKeySecret secret : secrets) {
      RecordKeySecret known = byId.get(secret.id());
      if (known == null || !includes(known, secret)) {
        byId.put(secret.id(), known == null ? secret : known.widened(secret.patterns()));
        added = true;
      }
    }
    if (added) {
      all = List.copyOf(byId.values());
    }
  }

  /** Those that these lack, or have for fewer topics. */
  List<RecordKeySecret> missingFrom(List<RecordKeySecret> listed) {
    return all.stream()
        .filter(kept -> listed.stream().noneMatch(secret -> includes(secret, kept)))
        .toList();
  }

  private static boolean includes(RecordKeySecret whole, RecordKeySecret part) {
    return whole.id() == part.id() && new HashSet<>(whole.patterns()).containsAll(part.patterns());
  }
}
