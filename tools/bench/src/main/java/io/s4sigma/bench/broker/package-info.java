/** Measures throughput, stalls and stored size on a real broker. Not an API. */
@NullMarked
package io.s4sigma.bench.broker;

import org.jspecify.annotations.NullMarked;
