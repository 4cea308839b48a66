/** Times a Connect pipeline, for {@code s4 demo connect --throughput}. Not an API. */
@NullMarked
package io.s4sigma.bench.connect;

import org.jspecify.annotations.NullMarked;
