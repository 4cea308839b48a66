/** The adapter for an HSM, through the JDK's SunPKCS11. Not an API. */
@NullMarked
package io.s4sigma.core.kms.pkcs11;

import org.jspecify.annotations.NullMarked;
