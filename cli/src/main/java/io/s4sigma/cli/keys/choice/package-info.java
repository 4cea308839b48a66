/** Which keys a command makes, finds, replaces or exports. Not an API. */
@NullMarked
package io.s4sigma.cli.keys.choice;

import org.jspecify.annotations.NullMarked;
