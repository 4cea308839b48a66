/** Small parts that later modules need too. Not an API. */
@NullMarked
package io.s4sigma.cipher.support;

import org.jspecify.annotations.NullMarked;
