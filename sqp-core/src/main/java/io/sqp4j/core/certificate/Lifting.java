package io.sqp4j.core.certificate;

import io.sqp4j.Problem;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * How a smooth form stands to the user's problem.
 *
 * @param onKinks gives the form's point with the same values as a point of the user's
 * @param norms for each norm, the index of its scale s, the end of the entries v that follow it, and the first of their rows
 */
public record Lifting(Problem original, UnaryOperator<double[]> onKinks, List<int[]> norms) {}
