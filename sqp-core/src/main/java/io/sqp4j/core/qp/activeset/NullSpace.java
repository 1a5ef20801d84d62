package io.sqp4j.core.qp.activeset;

import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.QuadraticProgram;
import java.util.Arrays;

/**
 * A basis [Z Y], orthonormal in the scaled variables, in which the active normals A give AZ = 0 and AY lower triangular.
 * Holding or releasing a constraint updates it in O(n²) (Gill, Murray, Saunders and Wright, 1984).
 *
 * <p>Z is the first {@link #dimension()} columns. The t-th active constraint owns column n - 1 - t. Updates skip zeros,
 * so bounds alone only permute the columns, and badly scaled variables are not mixed without need.
 *
 * <p>The Cholesky factor R of ZᵀHZ covers the leading columns of Z, with inertia control (the same authors, 1991): only
 * the last pivot may be zero or negative. The other columns of Z are temporarily fixed, as if a constraint held each of
 * them.
 */
final class NullSpace {
    /** A pivot below this fraction of the terms that formed it is round-off. */
    private static final double PIVOT_NOISE = 2e-15;

    /** Curvature must be this negative, against the terms that formed it, to be followed with no slope. */
    private static final double CLEARLY_NEGATIVE = 1e-9;

    final double[][] columns;

    /** The active constraints, in the order of the triangle's rows. */
    final int[] active;

    /** Zᵀa for the normal last given to {@link #project}. */
    private final double[] projection;

    int activeCount;

    /** How many columns of Z are factored. */
    int factored;

    /** Whether the last pivot is not positive, so that the next direction has no natural length. */
    boolean singular;

    private final int order;
    private final Constraints constraints;
    private final double[][] triangle;
    private final SymmetricMatrix hessian;
    private final double[][] factor;
    private final double[] product;
    private final double[] reduced;
    private double lastPivot;
    private double lastMagnitude;

    NullSpace(Constraints constraints, SymmetricMatrix hessian) {
        this.hessian = hessian;
        this.constraints = constraints;
        order = constraints.variables;
        columns = new double[order][order];
        triangle = new double[order][order];
        active = new int[order];
        projection = new double[order];
        product = new double[order];
        factor = new double[order][order];
        reduced = new double[order];
    }

    int dimension() {
        return order - activeCount;
    }

    /** Releases everything. */
    void reset(QuadraticProgram program) {
        activeCount = 0;
        for (int j = 0; j < order; j++) {
            Arrays.fill(columns[j], 0);
            columns[j][j] = program.scale(j);
        }
    }

    /** Projects a constraint's normal on Z, and returns the length of the projection. */
    double project(int constraint) {
        double sum = 0;
        for (int k = dimension() - 1; k >= 0; k--) {
            projection[k] = constraints.dot(constraint, columns[k]);
            sum += projection[k] * projection[k];
        }
        return Math.sqrt(sum);
    }

    /** Holds the constraint that was just projected. Its projection must be zero before column {@code first}. */
    void activate(int constraint, int first) {
        int last = dimension() - 1;
        int largest = first;
        double sum = 0;
        for (int k = first; k <= last; k++) {
            sum += projection[k] * projection[k];
            largest = Math.abs(projection[k]) > Math.abs(projection[largest]) ? k : largest;
        }
        swap(largest, last);
        if (sum > projection[last] * projection[last] || Vectors.maxAbs(projection, first, last) > 0) {
            reflect(first, last, Math.copySign(Math.sqrt(sum), projection[last]));
        }
        double[] row = triangle[activeCount];
        for (int t = 0; t <= activeCount; t++) {
            row[t] = constraints.dot(constraint, columns[order - 1 - t]);
        }
        active[activeCount++] = constraint;
    }

    /** Applies the Householder reflection that gathers the projection in the last column. */
    private void reflect(int first, int last, double length) {
        projection[last] += length;
        Arrays.fill(product, 0);
        for (int k = first; k <= last; k++) {
            if (projection[k] != 0) {
                Vectors.addScaled(projection[k], columns[k], product);
            }
        }
        double factor = -1 / (length * projection[last]);
        for (int k = first; k <= last; k++) {
            if (projection[k] != 0) {
                Vectors.addScaled(factor * projection[k], product, columns[k]);
            }
        }
    }

    /** Releases the constraint at a position of {@link #active}. The direction that leaves it becomes Z's last column. */
    void release(int position) {
        double[] spare = triangle[position];
        activeCount--;
        System.arraycopy(triangle, position + 1, triangle, position, activeCount - position);
        System.arraycopy(active, position + 1, active, position, activeCount - position);
        triangle[activeCount] = spare;
        for (int t = position; t < activeCount; t++) {
            double keep = triangle[t][t];
            double remove = triangle[t][t + 1];
            double length = Math.sqrt(keep * keep + remove * remove);
            double cosine = keep / length;
            double sine = remove / length;
            rotatePairs(triangle, t, activeCount, t, cosine, sine);
            rotate(columns[order - 1 - t], columns[order - 2 - t], cosine, sine, 0, order);
        }
    }

    private void swap(int a, int b) {
        double[] column = columns[a];
        columns[a] = columns[b];
        columns[b] = column;
        Vectors.swap(projection, a, b);
    }

    /** Writes the multipliers, by position in {@link #active}, that express a gradient in the active normals. */
    void multipliers(double[] gradient, double[] target) {
        for (int t = 0; t < activeCount; t++) {
            target[t] = Vectors.dot(columns[order - 1 - t], gradient);
        }
        for (int t = activeCount - 1; t >= 0; t--) {
            target[t] /= triangle[t][t];
            Vectors.addScaled(-target[t], triangle[t], target, t);
        }
    }

    /** Moves a step by the least distance that puts every active constraint on its bound. */
    void moveOntoActive(double[] step) {
        for (int t = 0; t < activeCount; t++) {
            double residual = constraints.activeBound(active[t]) - constraints.dot(active[t], step);
            if (residual != 0) {
                Vectors.addScaled(residual / triangle[t][t], columns[order - 1 - t], step);
            }
        }
        for (int t = 0; t < activeCount; t++) {
            if (active[t] < order) {
                step[active[t]] = constraints.activeBound(active[t]);
            }
        }
    }

    /** Replaces (a, b) by (cos a + sin b, cos b - sin a) on a range of entries. */
    private static void rotate(double[] a, double[] b, double cosine, double sine, int from, int to) {
        for (int i = from; i < to; i++) {
            double left = a[i];
            a[i] = cosine * left + sine * b[i];
            b[i] = cosine * b[i] - sine * left;
        }
    }

    void clearFactor() {
        factored = 0;
        singular = false;
    }

    /** Takes in every temporarily fixed column that keeps the factor positive definite. */
    void takeInPositive() {
        int end = dimension();
        while (factored < end) {
            takeIn(factored);
            if (singular) {
                fixLast();
                swap(factored, --end);
            }
        }
    }

    /** Takes in a temporarily fixed column. */
    void takeIn(int fixed) {
        swap(fixed, factored);
        double[] column = columns[factored];
        hessian.multiply(column, product);
        double explained = solveTransposed(product);
        for (int k = 0; k < factored; k++) {
            factor[k][factored] = reduced[k];
        }
        lastPivot = Vectors.dot(column, product) - explained;
        lastMagnitude = explained + hessian.curvatureMagnitude(column);
        singular = !(lastPivot > PIVOT_NOISE * lastMagnitude);
        factor[factored][factored] = singular ? 0 : Math.sqrt(lastPivot);
        factored++;
    }

    void fixLast() {
        factored--;
        singular = false;
    }

    /** Accepts a last pivot that looked like round-off, now that a step has measured it. */
    void setLastPivot(double curvature) {
        factor[factored - 1][factored - 1] = Math.sqrt(curvature);
        singular = false;
    }

    /**
     * Looks among the temporarily fixed columns for negative curvature. If there is some, it is now in the last factored column.
     */
    boolean takeInNegative() {
        takeInPositive();
        int end = dimension();
        for (int k = factored; k < end; k++) {
            if (takeInIfNegative(k)) {
                return true;
            }
        }
        // What remains has a zero diagonal, like the Hessian of xy, so any coupling is a saddle.
        for (int k = factored; k < end; k++) {
            takeIn(k);
            flatDirection(product);
            fixLast();
            hessian.multiply(product, reduced);
            int partner = mostCoupled(k + 1, end);
            if (partner >= 0) {
                double sine = -Math.copySign(Math.sqrt(0.5), Vectors.dot(columns[partner], reduced));
                rotate(columns[factored], columns[partner], Math.sqrt(0.5), sine, 0, order);
                if (takeInIfNegative(factored)) {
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
            double coupling = Math.abs(Vectors.dot(columns[k], reduced));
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
        subtractBackSolution(factored, direction);
    }

    /** Writes the direction whose curvature is the last pivot. */
    void flatDirection(double[] direction) {
        int last = factored - 1;
        for (int k = 0; k < last; k++) {
            reduced[k] = factor[k][last];
        }
        Vectors.copy(columns[last], direction);
        subtractBackSolution(last, direction);
    }

    /** Holds the constraint that was just projected, which blocked a direction in the factored columns. */
    void activateBlocking(int constraint) {
        for (int k = 0; k + 1 < factored; k++) {
            if (projection[k] != 0) {
                double length = Math.sqrt(projection[k] * projection[k] + projection[k + 1] * projection[k + 1]);
                if (length > 0) {
                    rotateColumns(k, projection[k + 1] / length, -projection[k] / length);
                }
                projection[k] = 0;
                projection[k + 1] = length;
            }
        }
        factored--;
        activate(constraint, factored);
        if (singular && factored > 0) {
            // Only the new last column has a part of the direction with no factor.
            factored--;
            takeIn(factored);
        } else {
            singular = false;
        }
    }

    private void rotateColumns(int k, double cosine, double sine) {
        rotate(columns[k], columns[k + 1], cosine, sine, 0, order);
        factor[k + 1][k] = 0;
        rotatePairs(factor, 0, k + 2, k, cosine, sine);
        double top = factor[k][k];
        double bottom = factor[k + 1][k];
        double length = Math.sqrt(top * top + bottom * bottom);
        if (length > 0) {
            rotate(factor[k], factor[k + 1], top / length, bottom / length, k, factored);
        }
    }

    /** Solves Rᵀu = Zᵀv into {@link #reduced}, and returns uᵀu. */
    private double solveTransposed(double[] vector) {
        for (int k = 0; k < factored; k++) {
            reduced[k] = Vectors.dot(columns[k], vector);
        }
        double sum = 0;
        for (int k = 0; k < factored; k++) {
            double[] row = factor[k];
            double entry = reduced[k] / row[k];
            reduced[k] = entry;
            sum += entry * entry;
            if (entry != 0) {
                for (int i = k + 1; i < factored; i++) {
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
                Vectors.addScaled(-reduced[k], columns[k], direction);
            }
        }
    }

    /** Does what {@link #rotate} does to the entries k and k + 1 of a range of rows. */
    private static void rotatePairs(double[][] rows, int from, int to, int k, double cosine, double sine) {
        for (int i = from; i < to; i++) {
            double[] row = rows[i];
            double left = row[k];
            row[k] = cosine * left + sine * row[k + 1];
            row[k + 1] = cosine * row[k + 1] - sine * left;
        }
    }
}
