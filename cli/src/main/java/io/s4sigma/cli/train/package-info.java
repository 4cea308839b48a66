/** Makes, measures and checks compression dictionaries. Not an API. */
@NullMarked
package io.s4sigma.cli.train;

import org.jspecify.annotations.NullMarked;
