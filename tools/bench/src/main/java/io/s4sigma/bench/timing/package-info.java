/** Whether the time of a call depends on a secret. Not an API. */
@NullMarked
package io.s4sigma.bench.timing;

import org.jspecify.annotations.NullMarked;
