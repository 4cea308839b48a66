/** The values that are measured on, and how much is measured. Not an API. */
@NullMarked
package io.s4sigma.bench.workload;

import org.jspecify.annotations.NullMarked;
