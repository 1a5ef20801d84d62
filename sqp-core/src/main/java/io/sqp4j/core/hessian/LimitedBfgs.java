package io.sqp4j.core.hessian;

import io.sqp4j.core.linalg.matrix.LowRank;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Scaling;
import java.util.Arrays;

/**
 * The BFGS updates of σI by the last few pairs. Written out, they are σI plus two terms of rank one for each
 * pair, which the KKT solver applies to its sparse factors by Woodbury's identity. Memory is linear in n.
 */
final class LimitedBfgs extends SecantMatrix {
    /** The pairs, oldest first. */
    private final double[][] steps;

    private final double[][] changes;
    private int pairs;
    private double sigma = 1;

    LimitedBfgs(int order, int memory) {
        super(new SymmetricMatrix(SparseRows.diagonal(order), 2 * memory));
        steps = new double[memory][order];
        changes = new double[memory][order];
    }

    @Override
    void reset() {
        pairs = 0;
        sigma = 1;
    }

    @Override
    void write() {
        Arrays.fill(matrix.lower.values, sigma);
        matrix.lowRank.rank = 2 * pairs;
    }

    @Override
    boolean update(double[] s, double[] q) {
        // A pair is soon forgotten, so one that has any curvature is better left true.
        if (!hasCurvature(s, q)) {
            write();
            matrix.multiply(s, product);
            damp(s, q);
        }
        if (!hasCurvature(s, q)) {
            return false;
        }
        sigma = Vectors.dot(q, q) / Vectors.dot(s, q);
        if (pairs == steps.length) {
            forgetOldest();
        }
        Vectors.copy(s, steps[pairs]);
        Vectors.copy(q, changes[pairs]);
        pairs++;
        while (!unroll()) {
            forgetOldest();
        }
        return true;
    }

    /** A multiple of I does not stay one, and the pairs are soon replaced anyway. */
    @Override
    void rescale(Scaling change) {
        reset();
    }

    private void forgetOldest() {
        rotate(steps);
        rotate(changes);
        pairs--;
    }

    private static void rotate(double[][] vectors) {
        double[] first = vectors[0];
        System.arraycopy(vectors, 1, vectors, 0, vectors.length - 1);
        vectors[vectors.length - 1] = first;
    }

    /** Computes the terms, each pair's positive one first. Returns false if round-off has spoilt them. */
    private boolean unroll() {
        LowRank terms = matrix.lowRank;
        Arrays.fill(matrix.lower.values, sigma);
        terms.rank = 0;
        for (int k = 0; k < pairs; k++) {
            matrix.multiply(steps[k], product);
            double modelled = Vectors.dot(steps[k], product);
            if (!(modelled > 0)) {
                return false;
            }
            terms.add(changes[k], 1 / Vectors.dot(steps[k], changes[k]));
            terms.add(product, -1 / modelled);
        }
        return true;
    }
}
