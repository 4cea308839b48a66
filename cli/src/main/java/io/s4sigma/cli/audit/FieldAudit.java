package io.s4sigma.cli.audit;

import io.s4sigma.fields.audit.NamedFields;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Checks that the named fields are encrypted. Outside JSON nothing tells where a field is, so it
 * must be among those that were verified, and one that is null looks like one in the clear.
 */
final class FieldAudit {
  private final NamedFields named;
  private final Set<String> everSealed = new HashSet<>();
  private final Map<PartitionTally, Long> firstExcused = new HashMap<>();

  FieldAudit(NamedFields named) {
    this.named = named;
  }

  /** Takes a value that has encrypted parts, and the paths at which those are authentic. */
  void see(byte[] value, Set<String> verified, long offset, PartitionTally tally) {
    NamedFields.Found found = named.in(value);
    if (found != null && !found.plain().isEmpty()) {
      tally.add(AuditCount.PLAIN_FIELDS, offset);
      tally.plainFields.addAll(found.plain());
    }
    Set<String> sealed = found != null ? found.sealed() : verified;
    named.paths().stream().filter(sealed::contains).forEach(everSealed::add);
    boolean all = sealed.containsAll(named.paths());
    if (found != null ? !found.complete() : !all && !named.mayBeAbsent()) {
      tally.add(AuditCount.MISSING_FIELDS, offset);
    } else if (!all && named.mayBeAbsent()) {
      firstExcused.putIfAbsent(tally, offset);
    }
  }

  /** A field that may be absent must still be encrypted somewhere, or it may be misspelt. */
  void finish() {
    if (!everSealed.containsAll(named.paths())) {
      firstExcused.forEach((tally, offset) -> tally.add(AuditCount.MISSING_FIELDS, offset));
    }
  }
}
