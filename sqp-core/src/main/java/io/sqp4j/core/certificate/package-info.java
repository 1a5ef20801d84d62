/** Judges points, and changes nothing: residuals, the second-order check, stalls, divergence and bounds. */
package io.sqp4j.core.certificate;
