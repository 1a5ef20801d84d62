/** A problem's structure as a sum of squares, the test for a plateau, and the covariance. */
package io.sqp4j.core.fit;
