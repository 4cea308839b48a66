/** Real Kafka brokers inside this JVM, for demos, tests and benchmarks. Not an API. */
@NullMarked
package io.s4sigma.local.broker;

import org.jspecify.annotations.NullMarked;
