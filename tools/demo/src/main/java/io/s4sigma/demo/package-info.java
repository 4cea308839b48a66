/** The {@code s4 demo} command. Not an API. */
@NullMarked
package io.s4sigma.demo;

import org.jspecify.annotations.NullMarked;
