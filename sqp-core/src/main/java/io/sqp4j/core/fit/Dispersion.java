package io.sqp4j.core.fit;

import io.sqp4j.Covariance.Standing;
import io.sqp4j.core.fit.WeakDirections.Direction;
import io.sqp4j.core.fit.residual.ResidualJacobian;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.SolveAborted;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * Products with A⁻¹, where A is the reduced Hessian, or with the sandwich A⁻¹BA⁻¹, where B is the variance of the gradient (Huber,
 * 1967). Where A is singular, a generalised inverse is still right for each quantity that its null space does not move. Thread-safe.
 */
final class Dispersion {
    /** A flat direction moves a quantity if by this fraction of its largest move; less may be the direction's error. */
    private static final double MOVES = 1e-5;

    private final ReducedHessian reduced;
    private final WeakDirections weak;
    private final Budget budget;

    /** What a flat direction makes of the quantities that it moves. */
    private final Standing ifFlat;

    /** Two responses to random forces, since one could vanish by chance. Without rows there are none. */
    private final List<double[]> responses;

    /** The move that the error of the rows could feign. */
    private final double leastMove;

    private final double[] flatSizes;

    Dispersion(ReducedHessian reduced, WeakDirections weak, Standing ifFlat, double rowError, Budget budget) {
        this.reduced = reduced;
        this.weak = weak;
        this.ifFlat = ifFlat;
        this.budget = budget;
        responses =
                reduced.rows.rowCount == 0 ? List.of() : List.of(reduced.randomResponse(), reduced.randomResponse());
        leastMove = Math.min(rowError, MOVES * MOVES);
        flatSizes =
                weak.flat.stream().mapToDouble(one -> Vectors.maxAbs(one.move)).toArray();
    }

    /**
     * Returns the relative error of a variance for each relative error of the rows. To first order gᵀz changes by 2λᵀ δC z, where z and
     * λ are the response to g, and the rows err independently.
     */
    double sensitivityToRows() {
        double largest = 0;
        int order = reduced.units.length;
        for (double[] response : responses) {
            double squares = 0;
            for (int i = 0; i < reduced.rows.rowCount; i++) {
                squares += Math.pow(response[order + i] * reduced.rows.rowMagnitude(i, response), 2);
            }
            double[] force = new double[order];
            reduced.hessian.multiply(response, force);
            double variance = Vectors.dot(force, 0, response, order);
            largest = variance > MOVES * MOVES ? Math.max(largest, 2 * Math.sqrt(squares) / variance) : largest;
        }
        return largest;
    }

    /** Returns what determines a function of free variables, given its slopes by them. */
    Standing standing(int[] variables, double[] slopes) {
        double size = 0;
        double[] scaled = new double[slopes.length];
        for (int k = 0; k < scaled.length; k++) {
            if (reduced.isUnused[variables[k]]) {
                return ifFlat;
            }
            scaled[k] = slopes[k] * reduced.units[variables[k]];
            size += Math.abs(scaled[k]);
        }
        for (int place = 0; place < flatSizes.length; place++) {
            if (moves(weak.flat.get(place).move, MOVES * flatSizes[place], variables, scaled)) {
                return ifFlat;
            }
        }
        boolean isFixed = !responses.isEmpty() || size == 0;
        for (double[] response : responses) {
            double change = change(response, variables, scaled);
            if (Double.isNaN(change)) {
                return Standing.UNRELIABLE;
            }
            isFixed &= Math.abs(change) <= leastMove * size;
        }
        for (Direction direction : weak.resolved) {
            isFixed = isFixed
                    && Math.abs(change(direction.move, variables, scaled))
                            <= leastMove * size * Vectors.maxAbs(direction.move);
        }
        return isFixed ? Standing.FIXED : Standing.ESTIMATED;
    }

    /** Returns gᵀA⁻¹g, or with a Jacobian for its scores, gᵀA⁻¹BA⁻¹g. As a sum of squares it suffers no cancellation. */
    synchronized double variance(double[] gradient, @Nullable ResidualJacobian sandwich) {
        double[] force = weak.inUserUnits(gradient);
        if (sandwich != null) {
            double[] image = image(force, sandwich);
            return ResidualJacobian.inner(sandwich.scores(), image, image);
        }
        double variance = Math.max(0, Vectors.dot(force, 0, solve(force), force.length));
        for (Direction direction : weak.resolved) {
            variance += Math.pow(Vectors.dot(force, direction.move), 2);
        }
        return variance;
    }

    /** Returns A⁻¹g or A⁻¹BA⁻¹g likewise. */
    synchronized double[] times(double[] gradient, @Nullable ResidualJacobian sandwich) {
        double[] force = weak.inUserUnits(gradient);
        double[] image = sandwich == null ? force : image(force, sandwich);
        double[] product = solve(sandwich == null ? force : weak.force(sandwich, sandwich.scores(), image));
        for (Direction direction : weak.resolved) {
            double part = sandwich == null
                    ? Vectors.dot(force, direction.move)
                    : ResidualJacobian.inner(sandwich.scores(), image, direction.image);
            Vectors.addScaled(part, direction.move, product, force.length);
        }
        return weak.inUserUnits(product);
    }

    /** Returns J A⁻¹g. */
    private double[] image(double[] force, ResidualJacobian jacobian) {
        double[] image = weak.image(jacobian, solve(force));
        for (Direction direction : weak.resolved) {
            Vectors.addScaled(Vectors.dot(force, direction.move), direction.image, image);
        }
        return image;
    }

    private double[] solve(double[] force) {
        // It is the asking thread whose interruption counts.
        budget.start(System.nanoTime(), Double.POSITIVE_INFINITY);
        try {
            return reduced.solve(force);
        } catch (SolveAborted interrupted) {
            throw new CancellationException(interrupted.getMessage());
        }
    }

    private static boolean moves(double[] direction, double least, int[] variables, double[] slopes) {
        double terms = 0;
        for (int k = 0; k < slopes.length; k++) {
            terms += Math.abs(direction[variables[k]]) > least ? Math.abs(slopes[k] * direction[variables[k]]) : 0;
        }
        return terms > 0 && Math.abs(change(direction, variables, slopes)) > MOVES * terms;
    }

    private static double change(double[] move, int[] variables, double[] slopes) {
        double sum = 0;
        for (int k = 0; k < slopes.length; k++) {
            sum += slopes[k] * move[variables[k]];
        }
        return sum;
    }
}
