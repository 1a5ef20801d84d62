package io.sqp4j.discrete.lift;

import io.sqp4j.discrete.form.Linear;
import io.sqp4j.spi.support.Checkpoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Rewrites the quadratic terms of a form as squares wherever they are semidefinite, which shows their curvature term by term. */
final class SumsOfSquares {
    /** On a unit diagonal, entries this small are the round-off of a singular matrix. */
    private static final double ROUND_OFF = 1e-11;

    /** Expanding more products than this would cost more than the search. */
    private static final long MOST_PRODUCTS = 20_000_000;

    /** An indefinite block with more products counts as an unknown function: no linear program could hold it. */
    private static final int MOST_ATOMS = 20_000;

    /** A coupled set of more variables is not factored, and so not shown convex. */
    private static final int LARGEST_BLOCK = 2000;

    /** Up to this order, a few more factorisations to find a diagonal part cost nothing. */
    private static final int SMALL_BLOCK = 150;

    private final Symbols symbols;
    private final Linear.Builder result = new Linear.Builder();

    /** The lower triangle, by the indices of variables and symbols. */
    private final TreeMap<Integer, Linear.Builder> products = new TreeMap<>();

    /** By variable, the origin that the user's own factors such as x - c have. Expanding about 0 could cancel most digits. */
    private final Map<Integer, Double> centres = new HashMap<>();

    private SumsOfSquares(Symbols symbols) {
        this.symbols = symbols;
    }

    static Linear rewrite(Linear form, Symbols symbols) {
        boolean hasBilinear = false;
        int signs = 0;
        long count = 0;
        for (int k = 0; k < form.size(); k++) {
            Symbols.Symbol symbol = expandable(symbols, form.indices[k]);
            if (symbol != null) {
                List<Linear> bases = symbol.arguments();
                hasBilinear |= bases.size() == 2;
                signs |= form.values[k] > 0 ? 1 : 2;
                count +=
                        (long) bases.get(0).size() * bases.get(bases.size() - 1).size();
            }
        }
        return (hasBilinear || signs == 3) && count <= MOST_PRODUCTS ? new SumsOfSquares(symbols).of(form) : form;
    }

    private static Symbols.@Nullable Symbol expandable(Symbols symbols, int index) {
        Symbols.Symbol symbol = symbols.at(index);
        if (symbol == null || !symbol.isQuadratic()) {
            return null;
        }
        for (Linear base : symbol.arguments()) {
            if (base.indices[base.size() - 1] >= symbols.variables) {
                return null;
            }
        }
        return symbol;
    }

    private Linear of(Linear form) {
        for (int index : form.indices) {
            Checkpoint.reach(index);
            Symbols.Symbol symbol = expandable(symbols, index);
            for (Linear base : symbol == null ? List.<Linear>of() : symbol.arguments()) {
                if (base.size() == 1) {
                    centres.putIfAbsent(base.indices[0], -base.constant / base.values[0]);
                }
            }
        }
        result.plus(form.constant);
        for (int k = 0; k < form.size(); k++) {
            Symbols.Symbol symbol = expandable(symbols, form.indices[k]);
            if (symbol == null) {
                result.add(form.values[k], form.indices[k]);
            } else {
                List<Linear> bases = symbol.arguments();
                expand(form.values[k], bases.get(0), bases.get(bases.size() - 1));
            }
        }
        Map<Integer, Linear> rows = new TreeMap<>();
        Map<Integer, Integer> parents = new HashMap<>();
        products.forEach((i, row) -> rows.put(i, row.build()));
        rows.forEach((i, row) -> {
            Checkpoint.reach();
            for (int j : row.indices) {
                parents.put(rootOf(j, parents), rootOf(i, parents));
            }
        });
        Map<Integer, List<Integer>> blocks = new TreeMap<>();
        for (int j : new TreeMap<>(parents).keySet()) {
            blocks.computeIfAbsent(rootOf(j, parents), root -> new ArrayList<>())
                    .add(j);
        }
        for (List<Integer> block : blocks.values()) {
            if (block.size() > LARGEST_BLOCK || !addAsSquares(block, rows)) {
                addAsProducts(block, rows);
            }
        }
        return result.build();
    }

    private static int rootOf(int index, Map<Integer, Integer> parents) {
        int root = index;
        while (parents.computeIfAbsent(root, alone -> alone) != root) {
            root = parents.getOrDefault(root, root);
        }
        parents.put(index, root);
        return root;
    }

    private void expand(double factor, Linear a, Linear b) {
        Checkpoint.reach();
        result.add(factor * atCentre(a), b).add(factor * atCentre(b), a.plus(-atCentre(a)));
        for (int p = 0; p < a.size(); p++) {

            for (int q = 0; q < b.size(); q++) {
                products.computeIfAbsent(Math.max(a.indices[p], b.indices[q]), i -> new Linear.Builder())
                        .add(factor * a.values[p] * b.values[q], Math.min(a.indices[p], b.indices[q]));
            }
        }
    }

    private double atCentre(Linear form) {
        double sum = form.constant;
        for (int k = 0; k < form.size(); k++) {
            sum += form.values[k] * centres.getOrDefault(form.indices[k], 0.0);
        }
        return sum;
    }

    private Linear centred(int variable) {
        return Linear.column(variable).plus(-centres.getOrDefault(variable, 0.0));
    }

    private void addAsProducts(List<Integer> block, Map<Integer, Linear> rows) {
        if (block.stream()
                        .mapToLong(i -> rows.getOrDefault(i, Linear.number(0)).size())
                        .sum()
                > MOST_ATOMS) {
            result.add(1, symbols.other(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY));
            return;
        }
        for (int i : block) {
            Linear row = rows.getOrDefault(i, Linear.number(0));
            for (int k = 0; k < row.size(); k++) {
                result.add(row.values[k], symbols.product(centred(i), centred(row.indices[k])));
            }
        }
    }

    /** Adds a block as sign × (Σ dᵢ xᵢ² + Σ (l·x)²), if it is semidefinite. The more is diagonal, the stronger the cuts are. */
    private boolean addAsSquares(List<Integer> block, Map<Integer, Linear> rows) {
        int order = block.size();
        double[] roots = new double[order];
        double sign =
                Math.signum(rows.getOrDefault(block.get(0), Linear.number(0)).coefficientOf(block.get(0)));
        double[][] matrix = new double[order][order];
        for (int p = 0; p < order; p++) {
            Checkpoint.reach();
            Linear row = rows.getOrDefault(block.get(p), Linear.number(0));
            roots[p] = Math.sqrt(sign * row.coefficientOf(block.get(p)));
            if (!(roots[p] > 0)) {
                return false;
            }
            for (int q = 0; q < p; q++) {
                matrix[p][q] = sign * row.coefficientOf(block.get(q)) / (2 * roots[p] * roots[q]);
                matrix[q][p] = matrix[p][q];
            }
            matrix[p][p] = 1;
        }
        double[] diagonal = besideLowRank(matrix);
        List<double[]> factor = cholesky(matrix, diagonal);
        if (factor == null) {
            Arrays.fill(diagonal, 0);
            factor = cholesky(matrix, diagonal);
        }
        if (factor == null) {
            return false;
        }
        for (double step = 0.5; order <= SMALL_BLOCK && factor.size() == order && step > 1e-2; step /= 2) {
            double[] larger = diagonal.clone();
            for (int p = 0; p < order; p++) {
                larger[p] += step;
            }
            List<double[]> rest = cholesky(matrix, larger);
            diagonal = rest == null ? diagonal : larger;
            factor = rest == null ? factor : rest;
        }
        for (int p = 0; p < order; p++) {
            result.add(sign * diagonal[p] * roots[p] * roots[p], symbols.power(centred(block.get(p)), 2));
        }
        for (double[] column : factor) {
            Checkpoint.reach();
            Linear.Builder base = new Linear.Builder();
            for (int p = 0; p < order; p++) {
                base.add(column[p] * roots[p], centred(block.get(p)));
            }
            result.add(sign, symbols.power(base.build(), 2));
        }
        return true;
    }

    /** Returns the columns of a pivoted Cholesky factor of a matrix less a diagonal, or null if that is not semidefinite. */
    private @Nullable List<double[]> cholesky(double[][] matrix, double[] diagonal) {
        int order = matrix.length;
        double[][] rest = copyOf(matrix);
        for (int p = 0; p < order; p++) {
            rest[p][p] -= diagonal[p];
        }
        List<double[]> columns = new ArrayList<>();
        while (true) {
            int pivot = 0;
            for (int p = 0; p < order; p++) {
                pivot = rest[p][p] > rest[pivot][pivot] ? p : pivot;
                if (rest[p][p] < -ROUND_OFF) {
                    return null;
                }
            }
            if (!(rest[pivot][pivot] > ROUND_OFF)) {
                break;
            }
            Checkpoint.reach();
            double[] column = rest[pivot].clone();
            double root = Math.sqrt(column[pivot]);
            for (int p = 0; p < order; p++) {
                column[p] /= root;
            }
            eliminate(rest, pivot, pivot);
            columns.add(column);
        }
        for (double[] row : rest) {
            for (double entry : row) {
                if (!(Math.abs(entry) <= 2 * ROUND_OFF)) {
                    return null;
                }
            }
        }
        return columns;
    }

    /**
     * Returns D if a matrix is D plus one of low rank, as the covariance of a factor model is, and otherwise zeros. Pivots off the
     * diagonal, each with two new indices, never see D. Once they have removed the low rank, D is what is left at all other
     * indices. A second pass with other pivots gives the rest.
     */
    private double[] besideLowRank(double[][] matrix) {
        int order = matrix.length;
        double[] diagonal = new double[order];
        boolean[] wasPivot = new boolean[order];
        for (int pass = 0; pass < 2; pass++) {
            double[][] rest = copyOf(matrix);
            boolean[] isSpent = wasPivot.clone();
            for (int rank = 0; ; rank++) {
                int[] pivot = largestOffDiagonal(rest, isSpent);
                if (pivot.length == 0) {
                    break;
                }
                Checkpoint.reach();
                if (rank >= order / 6) {
                    return new double[order];
                }
                eliminate(rest, pivot[0], pivot[1]);
                isSpent[pivot[0]] = true;
                isSpent[pivot[1]] = true;
            }
            for (int p = 0; p < order; p++) {
                diagonal[p] = (pass == 0 ? !isSpent[p] : wasPivot[p]) ? Math.max(0, rest[p][p]) : diagonal[p];
            }
            wasPivot = isSpent;
        }
        return diagonal;
    }

    private static int[] largestOffDiagonal(double[][] matrix, boolean[] isSpent) {
        int[] place = {};
        double largest = ROUND_OFF;
        for (int p = 0; p < matrix.length; p++) {
            for (int q = 0; !isSpent[p] && q < p; q++) {
                if (Math.abs(matrix[p][q]) > largest && !isSpent[q]) {
                    largest = Math.abs(matrix[p][q]);
                    place = new int[] {p, q};
                }
            }
        }
        return place;
    }

    private static void eliminate(double[][] matrix, int row, int column) {
        double[] pivotRow = matrix[row].clone();
        for (double[] target : matrix) {
            double factor = target[column] / pivotRow[column];
            for (int q = 0; factor != 0 && q < target.length; q++) {
                target[q] -= factor * pivotRow[q];
            }
            target[column] = 0;
        }
    }

    private static double[][] copyOf(double[][] matrix) {
        double[][] copy = new double[matrix.length][];
        for (int p = 0; p < copy.length; p++) {
            copy[p] = matrix[p].clone();
        }
        return copy;
    }
}
