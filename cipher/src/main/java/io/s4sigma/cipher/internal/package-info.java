/** What the project's modules share. Not an API: it may change in any release. */
@NullMarked
package io.s4sigma.cipher.internal;

import org.jspecify.annotations.NullMarked;
