/** The KMS adapter for the transit engine of HashiCorp Vault and OpenBao. */
@NullMarked
package io.s4sigma.kms.vault;

import org.jspecify.annotations.NullMarked;
