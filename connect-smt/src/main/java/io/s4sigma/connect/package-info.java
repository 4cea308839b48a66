/**
 * Encryption in Kafka Connect: the transforms {@link io.s4sigma.connect.S4Encrypt} and {@link
 * io.s4sigma.connect.S4Decrypt}, and the converter {@link io.s4sigma.connect.S4Converter}.
 */
@NullMarked
package io.s4sigma.connect;

import org.jspecify.annotations.NullMarked;
