/** What the plugins share: their keys, the wrapped converter and errors. Not an API. */
@NullMarked
package io.s4sigma.connect.internal.plugin;

import org.jspecify.annotations.NullMarked;
