/**
 * Format 3's claim that either layer suffices, put to attackers who hold the other one. Not an API.
 */
@NullMarked
package io.s4sigma.lab.internal.layers;

import org.jspecify.annotations.NullMarked;
