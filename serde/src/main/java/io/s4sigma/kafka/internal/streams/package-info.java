/** The glue to Kafka Streams, which no other client loads. Not an API. */
@NullMarked
package io.s4sigma.kafka.internal.streams;

import org.jspecify.annotations.NullMarked;
