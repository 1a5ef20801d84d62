package io.sqp4j.core.scaling;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/**
 * Gives sizes to variables of which nothing else is known, by making the terms |Jᵢⱼ| sⱼ of each function as equal as least
 * squares in their logarithms can (Curtis and Reid, 1972). The known sizes stay fixed and anchor the rest. Handing sizes on
 * from neighbour to neighbour instead would drift exponentially along a mesh.
 */
final class LogEquilibration {
    /** The alternation ends once no size changes by this many binary digits. */
    private static final double SETTLED = 0.05;

    /** It also ends after visiting this many entries, but not before the passes that even out neighbours. */
    private static final long MOST_VISITS = 200_000;

    private static final int LEAST_PASSES = 4;

    private final double[] logSize;
    private final double[] sum;
    private final int[] count;

    LogEquilibration(int variables) {
        logSize = new double[variables];
        sum = new double[variables];
        count = new int[variables];
    }

    /** Replaces each zero among the sizes, if some row links its variable to another. */
    void complete(SparseRows jacobian, double[] sizes) {
        for (int j = 0; j < sizes.length; j++) {
            logSize[j] = sizes[j] > 0 ? Math.getExponent(sizes[j]) : 0;
        }
        long passes = Math.max(LEAST_PASSES, MOST_VISITS / (jacobian.values.length + sizes.length));
        double change = Double.POSITIVE_INFINITY;
        for (int pass = 0; pass < passes && change > SETTLED; pass++) {
            Arrays.fill(sum, 0);
            Arrays.fill(count, 0);
            for (int i = 0; i < jacobian.rowCount; i++) {
                Checkpoint.reach(i);
                vote(jacobian, i);
            }
            change = 0;
            for (int j = 0; j < sizes.length; j++) {
                if (sizes[j] == 0 && count[j] > 0) {
                    change = Math.max(change, Math.abs(sum[j] / count[j] - logSize[j]));
                    logSize[j] = sum[j] / count[j];
                }
            }
        }
        for (int j = 0; j < sizes.length; j++) {
            if (sizes[j] == 0 && count[j] > 0) {
                sizes[j] = Math.scalb(1.0, (int) Math.round(logSize[j]));
            }
        }
    }

    /** Adds, for each variable of a row, the size that would give it the row's mean term. */
    private void vote(SparseRows jacobian, int row) {
        double total = 0;
        int terms = 0;
        for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1]; k++) {
            if (jacobian.values[k] != 0) {
                total += Math.getExponent(jacobian.values[k]) + logSize[jacobian.column[k]];
                terms++;
            }
        }
        for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1] && terms > 1; k++) {
            if (jacobian.values[k] != 0) {
                sum[jacobian.column[k]] += total / terms - Math.getExponent(jacobian.values[k]);
                count[jacobian.column[k]]++;
            }
        }
    }
}
