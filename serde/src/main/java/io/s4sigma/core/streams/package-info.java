/**
 * What Kafka Streams is doing with a serde, which it never says: whether a value goes to an output
 * or into state, and whether a key or a header is that record's own. Not an API.
 */
@NullMarked
package io.s4sigma.core.streams;

import org.jspecify.annotations.NullMarked;
