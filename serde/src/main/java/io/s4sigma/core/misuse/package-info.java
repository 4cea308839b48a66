/** Finds unsafe uses of a serde that Kafka never tells it about, and refuses them. Not an API. */
@NullMarked
package io.s4sigma.core.misuse;

import org.jspecify.annotations.NullMarked;
