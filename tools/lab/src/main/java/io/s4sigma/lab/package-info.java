/**
 * The {@code s4 lab} commands, which run Daneshgar and Mohebbipoor, "A Secure Self-synchronized
 * Stream Cipher" (arXiv 1709.08613). Not an API.
 */
@NullMarked
package io.s4sigma.lab;

import org.jspecify.annotations.NullMarked;
