/**
 * The systems of the paper, written for reading: slow, not constant-time, and never for real data.
 * Not an API.
 */
@NullMarked
package io.s4sigma.lab.internal.systems;

import org.jspecify.annotations.NullMarked;
