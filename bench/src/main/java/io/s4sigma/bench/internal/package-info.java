/** The benchmarks. Some classes are public for JMH, Kafka or the command, and none is an API. */
@NullMarked
package io.s4sigma.bench.internal;

import org.jspecify.annotations.NullMarked;
