/** A sparse LDLᵀ in a fixed order, for matrices whose fronts are too small to be worth assembling. */
@NullMarked
package io.sqp4j.core.linalg.supernodal;

import org.jspecify.annotations.NullMarked;
