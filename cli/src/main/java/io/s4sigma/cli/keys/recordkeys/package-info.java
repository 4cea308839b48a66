/** Which record-key secret some topics have, get or need. */
@NullMarked
package io.s4sigma.cli.keys.recordkeys;

import org.jspecify.annotations.NullMarked;
