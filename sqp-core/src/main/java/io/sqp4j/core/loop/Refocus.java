package io.sqp4j.core.loop;

import io.sqp4j.core.certificate.Certifier;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;

/**
 * The scale to go on in once the certificate has refused a point. The estimates have hidden something, and they do so only by a unit
 * that is too large, which comes of a steep start or a far origin, or by a variable's that is too small. So the point becomes the
 * origin, no unit stays above the user's, and a variable's grows to Newton's step in it.
 */
final class Refocus {
    /** The search aims this far below what the certificate allows. */
    static final double MARGIN = 1e-2;

    private Refocus() {}

    static void write(Evaluator evaluator, Point point, Certifier certifier, Scaling change) {
        Scaling present = evaluator.scaling;
        double[] step = certifier.step();
        for (int j = 0; j < point.x.length; j++) {
            double size = evaluator.bounds.lengths.of(j, point.x[j]);
            // Differences need some of the variable's own digits, and find a shorter length themselves if there is one.
            double digits = evaluator.missing == null ? 0 : evaluator.tolerances.optimality * Math.abs(point.x[j]);
            double least = Math.min(size, Math.max(digits, 1 / present.variables[j]));
            change.setVariable(
                    j,
                    Vectors.clamp(
                            Math.abs(step[j]), least, Math.max(size / MARGIN / MARGIN, 1 / present.variables[j])));
        }
        SparseRows jacobian = point.jacobian;
        for (int i = 0; i < jacobian.rowCount; i++) {
            double largestTerm = 0;
            for (int k = jacobian.rowStart[i]; k < jacobian.rowStart[i + 1]; k++) {
                largestTerm = Vectors.larger(
                        largestTerm, Math.abs(jacobian.values[k]) * change.variables[jacobian.column[k]]);
            }
            change.setRow(i, largestTerm);
        }
        double resolved = certifier.lastAllowedGap() / evaluator.tolerances.optimality;
        change.setObjective(Math.min(resolved, MARGIN));
    }
}
