/**
 * S4σ over any field, written for reading: slow, not constant-time, and never for real data. Not an
 * API.
 */
@NullMarked
package io.s4sigma.lab.internal.selfsync;

import org.jspecify.annotations.NullMarked;
