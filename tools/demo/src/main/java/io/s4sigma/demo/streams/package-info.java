/** The {@code s4 demo streams} command. Not an API. */
@NullMarked
package io.s4sigma.demo.streams;

import org.jspecify.annotations.NullMarked;
