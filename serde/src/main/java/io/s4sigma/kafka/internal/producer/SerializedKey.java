package io.s4sigma.kafka.internal.producer;

import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/**
 * What the producer's key serializer gives for one record, or throws.
 *
 * @param by the wrapper that did the work for the producer, or null if it was only foreseen
 * @param headers the record's, with any that the serializer added
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or printed.
record SerializedKey(
    @Nullable EarlyKeys by,
    Headers headers,
    byte @Nullable [] bytes,
    @Nullable RuntimeException failure) {}
