/** The settings and their checks. Not an API: it changes without notice. */
@NullMarked
package io.s4sigma.kafka.internal.settings;

import org.jspecify.annotations.NullMarked;
