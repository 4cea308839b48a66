/** AES from the platform, and each format's tag. Not an API. */
@NullMarked
package io.s4sigma.cipher.internal.primitives;

import org.jspecify.annotations.NullMarked;
