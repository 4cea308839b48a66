/** Finite fields, and vectors and matrices over them. Not an API. */
@NullMarked
package io.s4sigma.lab.internal.algebra;

import org.jspecify.annotations.NullMarked;
