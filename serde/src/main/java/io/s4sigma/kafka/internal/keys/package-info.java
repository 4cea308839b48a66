/** Keyrings and where they come from. Not an API: it changes without notice. */
@NullMarked
package io.s4sigma.kafka.internal.keys;

import org.jspecify.annotations.NullMarked;
