/** What the paper's systems are made of: interfaces, permutations and matrices. Not an API. */
@NullMarked
package io.s4sigma.lab.internal.systems;

import org.jspecify.annotations.NullMarked;
