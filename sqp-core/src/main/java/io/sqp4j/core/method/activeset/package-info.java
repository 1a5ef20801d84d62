/** The SQP step: a quadratic subproblem, and a filter or a line search that accepts it. */
package io.sqp4j.core.method.activeset;
