package io.s4sigma.streams.verify;

import static java.util.Objects.requireNonNull;

import io.s4sigma.streams.compare.Reading;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Matches records with their copies, in their order. The copy has an erased record only if it was
 * made before the erasure, so that one is matched only by a record under the same personal key.
 */
final class Pairing {
  /** Which side's record is dealt with. */
  enum Step {
    INPUT,
    COPY,
    BOTH
  }

  interface Findings {
    /** {@code parts} names what differs. */
    void matched(Reading input, Reading copy, List<String> parts);

    /** The other side has no record left. */
    void unmatched(Reading alone, boolean inInput);
  }

  private final Findings findings;
  private final Erasures erasures;

  /** An erased record that the copy's next resembles. That may yet be a later record's copy. */
  private @Nullable Reading lookalike;

  Pairing(Findings findings, Erasures erasures) {
    this.findings = findings;
    this.erasures = erasures;
  }

  /** Takes each side's next record, or null where a side has ended. At most one has. */
  Step step(@Nullable Reading input, @Nullable Reading copy) {
    if (input != null && input.content().isErased()) {
      boolean alike = copy != null && input.resembles(copy);
      if (copy == null || !alike || !input.content().isOfTheSamePersonAs(copy.content())) {
        lookalike = alike ? input : lookalike;
        erasures.leftOut(input.topic(), 1);
        return Step.INPUT;
      }
    }
    Reading erased = lookalike;
    lookalike = null;
    if (copy == null) {
      findings.unmatched(requireNonNull(input), true);
      return Step.INPUT;
    }
    List<String> parts = input == null ? List.of() : input.differencesFrom(copy);
    if (erased != null && (input == null || !parts.isEmpty())) {
      String part = copy.content().isErased() ? "person" : "erased, but not in the copy";
      findings.matched(erased, copy, List.of(part));
      return Step.COPY;
    }
    if (input == null) {
      findings.unmatched(copy, false);
      return Step.COPY;
    }
    erasures.matched(input.content(), copy.content());
    findings.matched(input, copy, parts);
    return Step.BOTH;
  }
}
