/**
 * Adversaries. They live apart from the game, so that they can reach nothing but its oracles. Not
 * an API.
 */
@NullMarked
package io.s4sigma.lab.internal.attacks;

import org.jspecify.annotations.NullMarked;
