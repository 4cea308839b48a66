/** Format 3's inner layer: XAES-256-GCM on the platform's AES-GCM. */
@NullMarked
package io.s4sigma.cipher.internal.inner;

import org.jspecify.annotations.NullMarked;
