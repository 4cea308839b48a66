/**
 * Refuses a record in which a secret or a ciphertext stands outside the named fields. Not an API.
 */
@NullMarked
package io.s4sigma.fields.guards;

import org.jspecify.annotations.NullMarked;
