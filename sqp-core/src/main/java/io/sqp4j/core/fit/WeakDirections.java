package io.sqp4j.core.fit;

import static io.sqp4j.core.fit.residual.ResidualJacobian.inner;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.core.fit.residual.ResidualJacobian;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The directions that a {@link ReducedHessian} has left out. Each moves one leader, and the free variables so as to undo as much of
 * that as they can. What remains is computed from J and orthogonalised, so it has the accuracy of a QR factorisation, and
 * so has the decision whether anything remains.
 */
final class WeakDirections {
    /** The relative error of a derivative that is exact but for round-off, after some dozens of operations. */
    static final double ROUND_OFF = 2e-14;

    /** That of differences whose error has not been measured. */
    static final double INEXACT = 1e-7;

    /** One sample of an error may fall short of it by this factor. */
    private static final double ERROR_MARGIN = 10;

    /** Each round gains the digits that the factors have, which are at least six. */
    private static final int ROUNDS = 4;

    /** A move v in units, J v, and how long the errors of J and of the rows could make that. */
    static final class Direction {
        final double[] move;
        double[] image = {};
        double doubt;

        Direction(double[] move) {
            this.move = move;
        }
    }

    /** Orthonormal in the Hessian, and orthogonal to all that the factors cover. */
    final List<Direction> resolved = new ArrayList<>();

    /** Those in which no curvature can be shown. */
    final List<Direction> flat = new ArrayList<>();

    private final ReducedHessian reduced;
    private final @Nullable ResidualJacobian jacobian;

    /** Takes the relative errors of J and of the rows. Without J, every direction counts as flat. */
    WeakDirections(ReducedHessian reduced, @Nullable ResidualJacobian jacobian, double error, double rowError) {
        this.reduced = reduced;
        this.jacobian = jacobian;
        double length = reduced.units.length + (jacobian == null ? 0.0 : jacobian.rows().rowCount);
        if (!MemoryBudget.fits(Double.BYTES * length * reduced.leaders.size())) {
            throw new InvalidProblemException("the data leave " + reduced.leaders.size()
                    + " directions undetermined or nearly so, too many for the heap; fix those variables");
        }
        for (int leader : reduced.leaders) {
            flat.add(along(leader, error, rowError));
        }
        if (jacobian != null) {
            orthogonalize(jacobian.curvatures());
        }
    }

    /** Returns J v for a move in units. */
    double[] image(ResidualJacobian of, double[] move) {
        return of.times(inUserUnits(move));
    }

    /** Returns Jᵀ diag(factors) u, in units. */
    double[] force(ResidualJacobian of, double[] factors, double[] image) {
        double[] weighted = image.clone();
        Vectors.multiply(factors, weighted);
        double[] force = new double[reduced.units.length];
        of.rows().addTransposed(1, weighted, 0, force);
        Vectors.multiply(reduced.units, force);
        return force;
    }

    double[] inUserUnits(double[] move) {
        double[] own = Arrays.copyOf(move, reduced.units.length);
        Vectors.multiply(reduced.units, own);
        return own;
    }

    /** Iterative refinement with Jᵀ(Jv) in place of Hv, as in the corrected seminormal equations (Björck, 1987). */
    private Direction along(int leader, double error, double rowError) {
        int order = reduced.units.length;
        SparseRows rows = reduced.rows;
        double[] solution = new double[order + rows.rowCount];
        solution[leader] = 1;
        for (int round = 0; round < ROUNDS; round++) {
            double[] residual = new double[solution.length];
            if (jacobian == null) {
                reduced.hessian.multiply(solution, residual);
            } else {
                Vectors.copy(force(jacobian, jacobian.curvatures(), image(jacobian, solution)), residual);
            }
            rows.addTransposed(1, solution, order, residual);
            rows.multiply(solution, residual, order);
            reduced.correct(residual);
            Vectors.addScaled(-1, residual, solution);
        }
        Direction direction = new Direction(Arrays.copyOf(solution, order));
        if (jacobian != null) {
            double[] move = inUserUnits(solution);
            double[] curvatures = jacobian.curvatures();
            direction.image = jacobian.times(move);
            double squares = 0;
            for (int i = 0; i < curvatures.length; i++) {
                double doubt = error * jacobian.rows().rowMagnitude(i, move)
                        + (jacobian.errors() == null
                                ? 0
                                : ERROR_MARGIN * Math.abs(jacobian.errors().rowDot(i, move)));
                squares += Math.abs(curvatures[i]) * doubt * doubt;
            }
            // A row's multiplier is the rate at which its error changes the curvature.
            double ofRows = 0;
            for (int i = 0; i < rows.rowCount; i++) {
                ofRows += Math.abs(solution[order + i]) * rows.rowMagnitude(i, solution);
            }
            direction.doubt = Math.sqrt(squares)
                    + rowError * ofRows / Math.sqrt(inner(curvatures, direction.image, direction.image))
                    + Double.MIN_NORMAL;
        }
        return direction;
    }

    /** Modified Gram-Schmidt, which takes first the direction that stands furthest above its doubt. */
    private void orthogonalize(double[] curvatures) {
        while (!flat.isEmpty()) {
            double[] ratios = flat.stream()
                    .mapToDouble(one -> Math.sqrt(inner(curvatures, one.image, one.image)) / one.doubt)
                    .map(ratio -> ratio > 1 ? ratio : 0)
                    .toArray();
            int best = ReducedHessian.placeOfLargest(ratios);
            if (ratios[best] == 0) {
                return;
            }
            Direction pivot = flat.remove(best);
            double length = Math.sqrt(inner(curvatures, pivot.image, pivot.image));
            Vectors.scale(1 / length, pivot.move);
            Vectors.scale(1 / length, pivot.image);
            resolved.add(pivot);
            for (Direction other : flat) {
                double part = inner(curvatures, pivot.image, other.image);
                Vectors.addScaled(-part, pivot.move, other.move);
                Vectors.addScaled(-part, pivot.image, other.image);
                other.doubt += Math.abs(part) * pivot.doubt / length;
            }
        }
    }
}
