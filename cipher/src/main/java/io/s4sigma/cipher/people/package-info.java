/** Not an API: the seam between format 3 and a store of personal keys. */
@NullMarked
package io.s4sigma.cipher.people;

import org.jspecify.annotations.NullMarked;
