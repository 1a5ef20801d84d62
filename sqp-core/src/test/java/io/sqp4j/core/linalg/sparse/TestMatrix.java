package io.sqp4j.core.linalg.sparse;

import io.sqp4j.Options;
import io.sqp4j.core.linalg.kernel.JavaBackend;
import io.sqp4j.core.linalg.ordering.FillReducingOrder;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.run.Budget;
import io.sqp4j.spi.FrontUpdater;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;

/** A symmetric matrix built entry by entry, and packed as the solver wants it. */
final class TestMatrix {
    final int order;
    final int primalCount;
    int[] columnStart;
    int[] rowIndex;
    double[] values;
    private final List<TreeMap<Integer, Double>> columns = new ArrayList<>();

    TestMatrix(int primalCount, int constraintCount) {
        this.primalCount = primalCount;
        order = primalCount + constraintCount;
        for (int column = 0; column < order; column++) {
            columns.add(new TreeMap<>(Map.of(column, 0.0)));
        }
    }

    /** The Laplacian of a box of points, which is positive definite, less a shift. */
    static TestMatrix mesh(int width, int height, int depth, double shift) {
        var matrix = new TestMatrix(width * height * depth, 0);
        for (int point = 0; point < matrix.order; point++) {
            matrix.set(point, point, 6 - shift);
            if (point % width > 0) {
                matrix.set(point, point - 1, -1);
            }
            if (point / width % height > 0) {
                matrix.set(point, point - width, -1);
            }
            if (point >= width * height) {
                matrix.set(point, point - width * height, -1);
            }
        }
        return matrix.pack();
    }

    /** The KKT matrix of the equations "this matrix times x = b", with no objective. */
    TestMatrix asEquations() {
        var kkt = new TestMatrix(order, order);
        for (int column = 0; column < order; column++) {
            kkt.set(order + column, order + column, -1e-9);
            for (var entry : columns.get(column).entrySet()) {
                kkt.set(order + entry.getKey(), column, entry.getValue());
                kkt.set(order + column, entry.getKey(), entry.getValue());
            }
        }
        return kkt.pack();
    }

    static FrontUpdater newUpdater() {
        return new JavaBackend().newFrontUpdater(Options.defaults());
    }

    void set(int row, int column, double value) {
        columns.get(Math.min(row, column)).put(Math.max(row, column), value);
    }

    TestMatrix pack() {
        columnStart = new int[order + 1];
        for (int column = 0; column < order; column++) {
            columnStart[column + 1] = columnStart[column] + columns.get(column).size();
        }
        rowIndex = columns.stream()
                .flatMap(column -> column.keySet().stream())
                .mapToInt(row -> row)
                .toArray();
        values = columns.stream()
                .flatMap(column -> column.values().stream())
                .mapToDouble(value -> value)
                .toArray();
        return this;
    }

    SymbolicAnalysis analyse() {
        return analyse(1);
    }

    SymbolicAnalysis analyse(int threads) {
        var tree = FillReducingOrder.of(order, columnStart, rowIndex, threads, new WorkMeter(new Budget()));
        return SymbolicAnalysis.inOrder(tree, primalCount, columnStart, rowIndex, threads, new Budget());
    }

    SparseLdl solver(int threads) {
        return new SparseLdl(analyse(threads), TestMatrix::newUpdater, threads, new Budget());
    }

    double[] randomVector() {
        return new Random(order).doubles(order, -1, 1).toArray();
    }

    double[] solution(SparseLdl solver) {
        solver.factor(values, Integer.MAX_VALUE);
        double[] x = randomVector();
        solver.solve(x);
        return x;
    }

    double[] times(double[] x) {
        double[] product = new double[order];
        for (int column = 0; column < order; column++) {
            for (int entry = columnStart[column]; entry < columnStart[column + 1]; entry++) {
                int row = rowIndex[entry];
                product[row] += values[entry] * x[column];
                product[column] += row == column ? 0 : values[entry] * x[row];
            }
        }
        return product;
    }

    /** Solves a consistent system with so many refinements, and returns the largest residual for its row's size. */
    double residual(SparseLdl solver, int refinements) {
        double[] wanted = times(randomVector());
        double[] x = new double[order];
        double[] residual = wanted.clone();
        for (int pass = 0; pass <= refinements; pass++) {
            solver.solve(residual);
            for (int row = 0; row < order; row++) {
                x[row] += residual[row];
            }
            double[] reached = times(x);
            for (int row = 0; row < order; row++) {
                residual[row] = wanted[row] - reached[row];
            }
        }
        double worst = 0;
        for (int row = 0; row < order; row++) {
            worst = Math.max(worst, Math.abs(residual[row]) / (1 + Math.abs(values[columnStart[row]])));
        }
        return worst;
    }

    double[][] dense() {
        double[][] dense = new double[order][order];
        for (int column = 0; column < order; column++) {
            for (int entry = columnStart[column]; entry < columnStart[column + 1]; entry++) {
                dense[rowIndex[entry]][column] = values[entry];
                dense[column][rowIndex[entry]] = values[entry];
            }
        }
        return dense;
    }
}
