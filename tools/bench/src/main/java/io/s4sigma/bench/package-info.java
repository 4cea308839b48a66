/** The {@code s4 bench} command. Not an API. */
@NullMarked
package io.s4sigma.bench;

import org.jspecify.annotations.NullMarked;
