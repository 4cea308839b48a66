package io.s4sigma.core.kms.pkcs11;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Decides which failures are worth a new provider. Java never closes a provider's sessions, of
 * which an HSM has only so many. So a failure that lasts gets one only at its 1st, 2nd, 4th, 8th
 * time and so on. Requests are counted apart, or a good keyring's rechecks would reset the count of
 * a broken one.
 */
final class Setbacks {
  private static final int MAX_REQUESTS = 256;

  /** How often each request has met each failure since it last worked. The latest is last. */
  private final Map<String, Map<String, Long>> counts = new LinkedHashMap<>(16, 0.75f, true);

  /** Counts the failure, and returns whether to try a new provider. */
  boolean add(String request, String failure) {
    long count =
        counts.computeIfAbsent(request, first -> new HashMap<>()).merge(failure, 1L, Long::sum);
    if (counts.size() > MAX_REQUESTS) {
      counts.remove(counts.keySet().iterator().next());
    }
    return Long.bitCount(count) == 1;
  }

  void clear(String request) {
    counts.remove(request);
  }
}
