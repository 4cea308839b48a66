package io.s4sigma.cli.keys.recordkeys;

import io.s4sigma.cli.shell.Failure;
import io.s4sigma.cli.text.KeyNames;
import io.s4sigma.core.keyring.Keyring;
import io.s4sigma.core.keyring.RecordKeySecret;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What it takes for some topics to have one record-key secret.
 *
 * @param shared the secret that some of them have already, or null if they need a new one
 * @param added the patterns that lack it
 */
public record SecretGrant(@Nullable RecordKeySecret shared, List<String> added) {
  /** Refuses patterns that would leave a topic with two secrets. */
  public static SecretGrant of(Keyring keyring, List<String> patterns) {
    List<RecordKeySecret> had =
        keyring.recordKeySecrets().stream()
            .filter(secret -> patterns.stream().anyMatch(pattern -> Reach.all(secret, pattern)))
            .toList();
    if (had.size() > 1) {
      throw Failure.usage(
          "these topics already have different record-key secrets, %s and %s"
              .formatted(describe(had.get(0)), describe(had.get(1))),
          "a topic keeps its secret; to share one, copy a topic into a new one that has it");
    }
    RecordKeySecret shared = had.isEmpty() ? null : had.get(0);
    List<String> added =
        patterns.stream().filter(pattern -> shared == null || !Reach.all(shared, pattern)).toList();
    for (RecordKeySecret other : keyring.recordKeySecrets()) {
      for (String pattern : added) {
        if (!had.contains(other) && Reach.clashes(other, pattern)) {
          throw clash(pattern, other, shared == null);
        }
      }
    }
    return new SecretGrant(shared, added);
  }

  private static Failure clash(String pattern, RecordKeySecret other, boolean mayShare) {
    return Failure.usage(
        "'%s' overlaps the record-key secret %s, counting retry, dead-letter and mirrored topics, and no client can use a topic with two secrets"
            .formatted(pattern, describe(other)),
        "narrow the pattern"
            + (mayShare
                ? ", or share that secret by naming one of its topics too, as in --topics '%s,%s'"
                    .formatted(other.patterns().get(0), pattern)
                : ""));
  }

  private static String describe(RecordKeySecret secret) {
    return secret + " (" + KeyNames.topics(secret) + ")";
  }
}
