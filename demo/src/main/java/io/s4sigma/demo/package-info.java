/** The {@code s4 demo} and {@code s4 broker} commands. Not an API. */
@NullMarked
package io.s4sigma.demo;

import org.jspecify.annotations.NullMarked;
