/** Sealing and opening, as every module does it. Not an API: it changes without notice. */
@NullMarked
package io.s4sigma.kafka.internal;

import org.jspecify.annotations.NullMarked;
