/** Not an API: the cipher that hides record keys, for s4sigma's own modules. */
@NullMarked
package io.s4sigma.cipher.recordkeys;

import org.jspecify.annotations.NullMarked;
