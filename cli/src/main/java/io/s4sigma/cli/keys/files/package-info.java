/** Reading, editing and writing keyring files, locked or not. Not an API. */
@NullMarked
package io.s4sigma.cli.keys.files;

import org.jspecify.annotations.NullMarked;
