/**
 * The S4σ cipher and its record format, for programs with or without Kafka.
 *
 * <p>A {@link io.s4sigma.cipher.SessionWriter} seals values into records under an {@link
 * io.s4sigma.cipher.S4Key}, and a {@link io.s4sigma.cipher.RecordReader} opens them. S4σ is a
 * research cipher that has had no outside review.
 */
@NullMarked
package io.s4sigma.cipher;

import org.jspecify.annotations.NullMarked;
