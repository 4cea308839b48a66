/** The {@code s4} tool. Its commands are the interface; its classes are not an API. */
@NullMarked
package io.s4sigma.cli;

import org.jspecify.annotations.NullMarked;
