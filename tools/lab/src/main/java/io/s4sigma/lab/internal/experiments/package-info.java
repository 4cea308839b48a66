/** What the commands run: the example, the table, faults and the cross-check. Not an API. */
@NullMarked
package io.s4sigma.lab.internal.experiments;

import org.jspecify.annotations.NullMarked;
