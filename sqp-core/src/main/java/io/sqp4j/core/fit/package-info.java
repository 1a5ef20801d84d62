/** What fits need beyond SQP: damped steps, the test for a plateau, and the covariance. */
package io.sqp4j.core.fit;
