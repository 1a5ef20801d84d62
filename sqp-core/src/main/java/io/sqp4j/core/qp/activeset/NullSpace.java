package io.sqp4j.core.qp.activeset;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.QuadraticProgram;
import java.util.Arrays;

/**
 * A basis [Z Y], orthonormal in the scaled variables, in which the active normals A give AZ = 0 and AY lower triangular.
 * Holding or releasing a constraint updates it in O(n²) (Gill, Murray, Saunders and Wright, 1984).
 *
 * <p>Z is the first {@link #dimension()} columns. The t-th active constraint owns column n - 1 - t. Updates skip zeros,
 * so bounds alone only permute the columns, and badly scaled variables are not mixed without need.
 */
final class NullSpace {
    final double[][] columns;

    /** The active constraints, in the order of the triangle's rows. */
    final int[] active;

    /** Zᵀa for the normal last given to {@link #project}. */
    final double[] projection;

    int activeCount;

    private final int order;
    private final Constraints constraints;
    private final double[][] triangle;
    private final double[] work;

    NullSpace(Constraints constraints) {
        this.constraints = constraints;
        order = constraints.variables;
        columns = new double[order][order];
        triangle = new double[order][order];
        active = new int[order];
        projection = new double[order];
        work = new double[order];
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
        Arrays.fill(work, 0);
        for (int k = first; k <= last; k++) {
            if (projection[k] != 0) {
                Vectors.addScaled(projection[k], columns[k], work);
            }
        }
        double factor = -1 / (length * projection[last]);
        for (int k = first; k <= last; k++) {
            if (projection[k] != 0) {
                Vectors.addScaled(factor * projection[k], work, columns[k]);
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
            for (int below = t; below < activeCount; below++) {
                double[] row = triangle[below];
                double left = row[t];
                row[t] = cosine * left + sine * row[t + 1];
                row[t + 1] = cosine * row[t + 1] - sine * left;
            }
            rotate(columns[order - 1 - t], columns[order - 2 - t], cosine, sine, 0, order);
        }
    }

    void swap(int a, int b) {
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
    static void rotate(double[] a, double[] b, double cosine, double sine, int from, int to) {
        for (int i = from; i < to; i++) {
            double left = a[i];
            a[i] = cosine * left + sine * b[i];
            b[i] = cosine * b[i] - sine * left;
        }
    }
}
