/** What is compared: plain Kafka, Tink's AES-GCM and s4sigma. Not an API. */
@NullMarked
package io.s4sigma.bench.contenders;

import org.jspecify.annotations.NullMarked;
