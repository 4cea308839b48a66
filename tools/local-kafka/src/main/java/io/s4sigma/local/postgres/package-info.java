/** A PostgreSQL server that lasts as long as a benchmark or a test. Not an API. */
@NullMarked
package io.s4sigma.local.postgres;

import org.jspecify.annotations.NullMarked;
