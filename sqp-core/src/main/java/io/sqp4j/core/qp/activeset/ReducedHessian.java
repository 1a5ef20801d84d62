package io.sqp4j.core.qp.activeset;

import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/**
 * The Cholesky factor R of ZᵀHZ on the leading columns of the null space, with inertia control (Gill, Murray, Saunders
 * and Wright, 1991): only the last pivot may be zero or negative. The other columns of Z are temporarily fixed, as if a
 * constraint held each of them.
 */
final class ReducedHessian {
    /** A pivot below this fraction of the terms that formed it is round-off. */
    private static final double PIVOT_NOISE = 2e-15;

    /** Curvature must be this negative, against the terms that formed it, to be followed with no slope. */
    private static final double CLEARLY_NEGATIVE = 1e-9;

    /** How many columns of Z are factored. */
    int size;

    /** Whether the last pivot is not positive, so that the next direction has no natural length. */
    boolean singular;

    private final NullSpace space;
    private final SymmetricMatrix hessian;
    private final double[][] factor;
    private final double[] product;
    private final double[] reduced;
    private double lastPivot;
    private double lastMagnitude;

    ReducedHessian(NullSpace space, SymmetricMatrix hessian) {
        this.space = space;
        this.hessian = hessian;
        int order = hessian.order();
        factor = new double[order][order];
        product = new double[order];
        reduced = new double[order];
    }

    void clear() {
        size = 0;
        singular = false;
    }

    /** Takes in every temporarily fixed column that keeps the factor positive definite. */
    void takeInPositive() {
        int end = space.dimension();
        while (size < end) {
            takeIn(size);
            if (singular) {
                fixLast();
                space.swap(size, --end);
            }
        }
    }

    /** Takes in a temporarily fixed column. */
    void takeIn(int fixed) {
        space.swap(fixed, size);
        double[] column = space.columns[size];
        hessian.multiply(column, product);
        double explained = solveTransposed(product);
        for (int k = 0; k < size; k++) {
            factor[k][size] = reduced[k];
        }
        lastPivot = Vectors.dot(column, product) - explained;
        lastMagnitude = explained + hessian.curvatureMagnitude(column);
        singular = !(lastPivot > PIVOT_NOISE * lastMagnitude);
        factor[size][size] = singular ? 0 : Math.sqrt(lastPivot);
        size++;
    }

    void fixLast() {
        size--;
        singular = false;
    }

    /** Accepts a last pivot that looked like round-off, now that a step has measured it. */
    void setLastPivot(double curvature) {
        factor[size - 1][size - 1] = Math.sqrt(curvature);
        singular = false;
    }

    /**
     * Looks among the temporarily fixed columns for negative curvature. If there is some, it is now in the last factored column.
     */
    boolean takeInNegative() {
        takeInPositive();
        int end = space.dimension();
        for (int k = size; k < end; k++) {
            if (takeInIfNegative(k)) {
                return true;
            }
        }
        // What remains has a zero diagonal, like the Hessian of xy, so any coupling is a saddle.
        for (int k = size; k < end; k++) {
            takeIn(k);
            flatDirection(product);
            fixLast();
            hessian.multiply(product, reduced);
            int partner = mostCoupled(k + 1, end);
            if (partner >= 0) {
                double sine = -Math.copySign(Math.sqrt(0.5), Vectors.dot(space.columns[partner], reduced));
                NullSpace.rotate(space.columns[size], space.columns[partner], Math.sqrt(0.5), sine, 0, product.length);
                if (takeInIfNegative(size)) {
                    return true;
                }
            }
        }
        return false;
    }

    private int mostCoupled(int from, int end) {
        int partner = -1;
        double strongest = 0;
        for (int k = from; k < end; k++) {
            double coupling = Math.abs(Vectors.dot(space.columns[k], reduced));
            if (coupling > strongest) {
                strongest = coupling;
                partner = k;
            }
        }
        return partner;
    }

    /** Takes in a temporarily fixed column only if it brings clearly negative curvature. */
    boolean takeInIfNegative(int fixed) {
        takeIn(fixed);
        if (lastPivot < -CLEARLY_NEGATIVE * lastMagnitude) {
            return true;
        }
        fixLast();
        return false;
    }

    /** Writes the step to the minimum over the factored columns. */
    void newtonDirection(double[] gradient, double[] direction) {
        solveTransposed(gradient);
        Arrays.fill(direction, 0);
        subtractBackSolution(size, direction);
    }

    /** Writes the direction whose curvature is the last pivot. */
    void flatDirection(double[] direction) {
        int last = size - 1;
        for (int k = 0; k < last; k++) {
            reduced[k] = factor[k][last];
        }
        Vectors.copy(space.columns[last], direction);
        subtractBackSolution(last, direction);
    }

    /** Holds the constraint that was just projected, which blocked a direction in the factored columns. */
    void activate(int constraint) {
        double[] projection = space.projection;
        for (int k = 0; k + 1 < size; k++) {
            if (projection[k] != 0) {
                double length = Math.sqrt(projection[k] * projection[k] + projection[k + 1] * projection[k + 1]);
                if (length > 0) {
                    rotateColumns(k, projection[k + 1] / length, -projection[k] / length);
                }
                projection[k] = 0;
                projection[k + 1] = length;
            }
        }
        size--;
        space.activate(constraint, size);
        if (singular && size > 0) {
            // Only the new last column has a part of the direction with no factor.
            size--;
            takeIn(size);
        } else {
            singular = false;
        }
    }

    private void rotateColumns(int k, double cosine, double sine) {
        NullSpace.rotate(space.columns[k], space.columns[k + 1], cosine, sine, 0, product.length);
        factor[k + 1][k] = 0;
        for (int i = 0; i <= k + 1; i++) {
            double[] row = factor[i];
            double left = row[k];
            row[k] = cosine * left + sine * row[k + 1];
            row[k + 1] = cosine * row[k + 1] - sine * left;
        }
        double top = factor[k][k];
        double bottom = factor[k + 1][k];
        double length = Math.sqrt(top * top + bottom * bottom);
        if (length > 0) {
            NullSpace.rotate(factor[k], factor[k + 1], top / length, bottom / length, k, size);
        }
    }

    /** Solves Rᵀu = Zᵀv into {@link #reduced}, and returns uᵀu. */
    private double solveTransposed(double[] vector) {
        for (int k = 0; k < size; k++) {
            reduced[k] = Vectors.dot(space.columns[k], vector);
        }
        double sum = 0;
        for (int k = 0; k < size; k++) {
            double[] row = factor[k];
            double entry = reduced[k] / row[k];
            reduced[k] = entry;
            sum += entry * entry;
            if (entry != 0) {
                for (int i = k + 1; i < size; i++) {
                    reduced[i] -= entry * row[i];
                }
            }
        }
        return sum;
    }

    /** Subtracts Z R⁻¹u from a direction, for the u in the first entries of {@link #reduced}. */
    private void subtractBackSolution(int length, double[] direction) {
        for (int k = length - 1; k >= 0; k--) {
            double[] row = factor[k];
            double sum = reduced[k];
            for (int i = k + 1; i < length; i++) {
                sum -= row[i] * reduced[i];
            }
            reduced[k] = sum / row[k];
            if (sum != 0) {
                Vectors.addScaled(-reduced[k], space.columns[k], direction);
            }
        }
    }
}
