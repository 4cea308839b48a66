/** Format 2's compression. Only this package uses zstd-jni, which may be absent. Not an API. */
@NullMarked
package io.s4sigma.cipher.internal.zstd;

import org.jspecify.annotations.NullMarked;
