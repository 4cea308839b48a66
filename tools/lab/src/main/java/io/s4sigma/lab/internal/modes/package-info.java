/** CBC, CFB and the paper's variants of them. Not an API. */
@NullMarked
package io.s4sigma.lab.internal.modes;

import org.jspecify.annotations.NullMarked;
