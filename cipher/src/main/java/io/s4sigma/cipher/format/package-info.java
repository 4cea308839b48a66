/** The record formats, their header and their layout, which our modules share. Not an API. */
@NullMarked
package io.s4sigma.cipher.format;

import org.jspecify.annotations.NullMarked;
