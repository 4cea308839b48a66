/** Finds the settings and the Kafka objects of an application, and wraps or refuses each. */
@NullMarked
package io.s4sigma.spring.internal.setup;

import org.jspecify.annotations.NullMarked;
