/** People's names, and the seam to the store of their keys, which the erasure module fills. */
@NullMarked
package io.s4sigma.core.people;

import org.jspecify.annotations.NullMarked;
