/** Times one record through a serde, with JMH. Not an API. */
@NullMarked
package io.s4sigma.bench.serde;

import org.jspecify.annotations.NullMarked;
