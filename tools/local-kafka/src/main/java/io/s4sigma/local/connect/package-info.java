/** Real Connect workers in child processes, for demos, tests and benchmarks. Not an API. */
@NullMarked
package io.s4sigma.local.connect;

import org.jspecify.annotations.NullMarked;
