package io.sqp4j.spi.support;

/**
 * A point within the variables' bounds at which the weighted violation of the constraints is at a minimum above zero.
 *
 * @param reason says whether that is a proof, and which constraints take part
 */
@SuppressWarnings("ArrayRecordComponent") // It is handed on once, and never compared.
public record LeastViolation(double[] point, String reason) {}
