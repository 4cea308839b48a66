/** Hides record keys and seals headers, and refuses a connector that would not. Not an API. */
@NullMarked
package io.s4sigma.connect.internal.hiding;

import org.jspecify.annotations.NullMarked;
