package io.sqp4j.core.service.sensitivity;

import io.sqp4j.core.problem.Point;

/**
 * A solution with its first derivatives, and its multipliers for the objective that is minimised.
 *
 * @param rowValues the user's rows by their own functions, since idle hidden variables can fill a slack, and then the hidden rows
 * @param residual the relative error that is left in stationarity and feasibility
 */
@SuppressWarnings("ArrayRecordComponent") // A view of the workspace, which is never compared.
public record SolutionPoint(
        Point point, double[] rowValues, double[] multipliers, double[] boundMultipliers, double residual) {}
