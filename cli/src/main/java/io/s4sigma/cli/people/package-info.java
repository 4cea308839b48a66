/** The commands on a store of personal keys: making it, looking into it, and erasing people. */
@NullMarked
package io.s4sigma.cli.people;

import org.jspecify.annotations.NullMarked;
