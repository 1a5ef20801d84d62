/** Linear programs that gain and lose rows, by the dual simplex method. */
package io.sqp4j.discrete.lp;
