/** Least squares from callbacks: the residuals, their derivatives, and the problem that the solver sees. */
package io.sqp4j.core.fit.residual;
