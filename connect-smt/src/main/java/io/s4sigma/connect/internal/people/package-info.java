/** Finds whose record it is, and keeps all of it under that person's key. Not an API. */
@NullMarked
package io.s4sigma.connect.internal.people;

import org.jspecify.annotations.NullMarked;
