/** End-to-end encryption of Kafka record values: the serde, its interceptors and its errors. */
@NullMarked
package io.s4sigma.kafka;

import org.jspecify.annotations.NullMarked;
