/** The application that encrypts, decrypts and re-keys whole topics. Not an API. */
@NullMarked
package io.s4sigma.streams;

import org.jspecify.annotations.NullMarked;
