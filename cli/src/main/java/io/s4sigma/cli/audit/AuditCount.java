package io.s4sigma.cli.audit;

/** What an audit counts in each partition. */
enum AuditCount {
  ENCRYPTED("encrypted", ""),
  EMBEDDED("embedded", ""),
  TOMBSTONES("tombstones", ""),
  SESSIONS("sessions", ""),
  UNDECRYPTED("undecrypted", ""),
  UNDER_PERSON("underPerson", ""),
  ERASED("erased", ""),
  WITHOUT_PERSON("withoutPerson", ""),
  PARTS_UNDER_PERSON("partsUnderPerson", ""),
  PARTS_ERASED("partsErased", ""),
  PARTS_WITHOUT_PERSON("partsWithoutPerson", ""),
  HIDDEN_RECORD_KEYS("hiddenRecordKeys", ""),
  READABLE_RECORD_KEYS("readableRecordKeys", ""),
  SEALED_HEADERS("sealedHeaders", ""),
  READABLE_HEADERS("readableHeaders", ""),
  PLAINTEXT("plaintext", "values that are not encrypted"),
  PLAIN_FIELDS("plainFields", "values with a named field that is not encrypted"),
  MISSING_FIELDS(
      "missingFields",
      "values in which a named field was not found; outside JSON, it may be plaintext or null, and only --keyring finds any"),
  MALFORMED("malformed", "records that are cut or damaged"),
  UNSUPPORTED_VERSION(
      "unsupportedVersion",
      "records in a newer format, under keys not known, or with a damaged version"),
  UNKNOWN_KEY("unknownKey", "records whose key the keyring lacks for this topic"),
  UNKNOWN_PERSON(
      "unknownPerson",
      "records whose personal key the store does not know, which is no erasure: it may be the wrong store, or an old backup"),
  NOT_AUTHENTIC("notAuthentic", "records that fail their tag"),
  UNVERIFIED(
      "unverified",
      "embedded records that are damaged, or bound to an unknown path (--field), record key or topic"),
  CLEAR_RECORD_KEYS("clearRecordKeys", "record keys that are not hidden"),
  DAMAGED_RECORD_KEYS("damagedRecordKeys", "hidden record keys that were cut, changed or added to"),
  FOREIGN_RECORD_KEYS(
      "foreignRecordKeys", "record keys whose secret the keyring lacks for this topic"),
  PLAIN_HEADERS("plainHeaders", "named headers that are not sealed"),
  FORGED_HEADERS("forgedHeaders", "named headers that are damaged, or fail their tag"),
  FORBIDDEN_KEY("forbiddenKey", "records under a forbidden key"),
  GAPS("gaps", "gaps, which compaction and failed sends also leave"),
  REPLAYS("replays", "replayed records"),
  SWAPS("swaps", "records out of order");

  final String jsonName;

  /** What to call it as a finding, or empty if it is none. */
  final String finding;

  AuditCount(String jsonName, String finding) {
    this.jsonName = jsonName;
    this.finding = finding;
  }
}
