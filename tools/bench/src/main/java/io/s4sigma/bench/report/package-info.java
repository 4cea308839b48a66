/** Figures, and the tables and plot made from them. Not an API. */
@NullMarked
package io.s4sigma.bench.report;

import org.jspecify.annotations.NullMarked;
