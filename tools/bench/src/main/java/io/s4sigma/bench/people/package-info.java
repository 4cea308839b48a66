/** Measures personal keys, through a broker and on PostgreSQL. Not an API. */
@NullMarked
package io.s4sigma.bench.people;

import org.jspecify.annotations.NullMarked;
