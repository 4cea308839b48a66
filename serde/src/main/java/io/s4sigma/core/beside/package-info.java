/**
 * What stands beside a value: how the serdes of a record key and of its value work together on that
 * key and on the named headers. Not an API.
 */
@NullMarked
package io.s4sigma.core.beside;

import org.jspecify.annotations.NullMarked;
