/** The Levenberg-Marquardt method, for a sum of squares. */
package io.sqp4j.core.method.fit;
