/** Reads partitions up to given offsets, or says why it could not. Not an API. */
@NullMarked
package io.s4sigma.core.log;

import org.jspecify.annotations.NullMarked;
