/** The {@code s4 demo connect} command. Not an API. */
@NullMarked
package io.s4sigma.demo.connect;

import org.jspecify.annotations.NullMarked;
