/** The LORBACPA game of section 2.1 of the paper. Not an API. */
@NullMarked
package io.s4sigma.lab.internal.game;

import org.jspecify.annotations.NullMarked;
