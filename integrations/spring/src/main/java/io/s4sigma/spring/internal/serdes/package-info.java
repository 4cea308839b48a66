/** What stands around an application's serializers and deserializers. */
@NullMarked
package io.s4sigma.spring.internal.serdes;

import org.jspecify.annotations.NullMarked;
