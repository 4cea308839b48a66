/** What the tool shares with the demos. Not an API. */
@NullMarked
package io.s4sigma.cli.internal;

import org.jspecify.annotations.NullMarked;
