package io.s4sigma.cli.audit;

import io.s4sigma.cli.scan.TagVerifier.Verdict;

/** Whose the records of one kind are. The erased ones are among those under a person. */
record PersonCounts(AuditCount underPerson, AuditCount erased, AuditCount withoutPerson) {
  static final PersonCounts VALUES =
      new PersonCounts(AuditCount.UNDER_PERSON, AuditCount.ERASED, AuditCount.WITHOUT_PERSON);

  /** Fields, headers, and other records inside data. */
  static final PersonCounts PARTS =
      new PersonCounts(
          AuditCount.PARTS_UNDER_PERSON, AuditCount.PARTS_ERASED, AuditCount.PARTS_WITHOUT_PERSON);

  /** A record whose label could not be read is in no count. */
  void add(Verdict verdict, long offset, PartitionTally tally) {
    if (verdict.person() != null) {
      tally.add(underPerson, offset);
    } else if (verdict.content() != null) {
      tally.add(withoutPerson, offset);
    }
    if (verdict.erased()) {
      tally.add(erased, offset);
    }
  }
}
