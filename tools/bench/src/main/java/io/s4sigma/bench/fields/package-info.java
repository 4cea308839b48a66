/** Times the field serde against Jackson alone. Not an API. */
@NullMarked
package io.s4sigma.bench.fields;

import org.jspecify.annotations.NullMarked;
