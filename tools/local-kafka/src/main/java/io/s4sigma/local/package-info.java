/** The {@code s4 broker} command. Not an API. */
@NullMarked
package io.s4sigma.local;

import org.jspecify.annotations.NullMarked;
