/** Not an API: the store of personal keys, for its clients and for the tool. */
@NullMarked
package io.s4sigma.erasure;

import org.jspecify.annotations.NullMarked;
