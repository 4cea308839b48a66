package io.s4sigma.streams.records;

import io.s4sigma.core.records.RecordKey;
import io.s4sigma.streams.placement.Placement;

/** The topic that a record is copied to, and the record key that it will be stored with. */
public record Target(String topic, RecordKey key, Placement placement) {}
