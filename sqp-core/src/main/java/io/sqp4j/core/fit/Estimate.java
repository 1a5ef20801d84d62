package io.sqp4j.core.fit;

import io.sqp4j.Covariance;
import io.sqp4j.core.fit.residual.ResidualJacobian;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A covariance whose columns are computed when they are asked for. It keeps no reference to the problem. */
final class Estimate implements Covariance {
    /** The factors on A⁻¹ and, given a Jacobian with their scores, on the outliers' sandwich; and the factors' degrees of freedom. */
    record Scale(double factor, @Nullable ResidualJacobian outliers, double ofOutliers, double freedom) {
        static Scale known(double factor) {
            return new Scale(factor, null, 0, Double.POSITIVE_INFINITY);
        }
    }

    /** What is known of one variable. */
    record Entry(String name, double value, Standing standing, boolean isHeld) {}

    /** A message names no more variables of one kind. */
    private static final int MOST_NAMES = 10;

    /** The columns that are kept hold at most about this many entries. */
    private static final int MOST_KEPT = 1 << 22;

    private final List<Entry> variables;
    private final @Nullable Dispersion dispersion;
    private final String doubt;
    private final int degreesOfFreedom;
    private final double residualVariance;
    private final Scale own;
    private final Scale absolute;
    private final Map<Integer, double[]> columns = new HashMap<>();

    /** Takes no dispersion if nothing can be trusted. The doubt says why a variable is unreliable, if any is. */
    Estimate(
            List<Entry> variables,
            @Nullable Dispersion dispersion,
            String doubt,
            int degreesOfFreedom,
            double residualVariance,
            Scale own,
            Scale absolute) {
        this.variables = variables;
        this.dispersion = dispersion;
        this.doubt = doubt;
        this.degreesOfFreedom = degreesOfFreedom;
        this.residualVariance = residualVariance;
        this.own = own;
        this.absolute = absolute;
    }

    @Override
    public double get(int first, int second) {
        Standing one = standing(first);
        Standing other = standing(second);
        if (one == Standing.FIXED || other == Standing.FIXED) {
            return 0;
        }
        if (dispersion != null && one == Standing.ESTIMATED && other == Standing.ESTIMATED) {
            return column(dispersion, Math.min(first, second))[Math.max(first, second)];
        }
        return first == second && one == Standing.NOT_IDENTIFIABLE ? Double.POSITIVE_INFINITY : Double.NaN;
    }

    private synchronized double[] column(Dispersion of, int variable) {
        double[] column = columns.get(variable);
        if (column == null) {
            double[] unit = new double[variables.size()];
            unit[variable] = 1;
            column = of.times(unit, null);
            Vectors.scale(own.factor, column);
            if (own.outliers != null) {
                Vectors.addScaled(own.ofOutliers, of.times(unit, own.outliers), column);
            }
            if ((long) columns.size() * unit.length > MOST_KEPT) {
                columns.clear();
            }
            columns.put(variable, column);
        }
        return column;
    }

    @Override
    public double[][] matrix() {
        double[][] matrix = new double[variables.size()][variables.size()];
        for (int i = 0; i < matrix.length; i++) {
            for (int j = i; j < matrix.length; j++) {
                matrix[i][j] = get(i, j);
                matrix[j][i] = matrix[i][j];
            }
        }
        return matrix;
    }

    @Override
    public double standardError(int variable) {
        return Math.sqrt(get(variable, variable));
    }

    @Override
    public double standardErrorOf(double[] gradient) {
        if (gradient.length != variables.size()) {
            throw new IllegalArgumentException("the gradient has " + gradient.length + " entries, but there are "
                    + variables.size() + " variables");
        }
        int[] used = IntStream.range(0, gradient.length)
                .filter(j -> gradient[j] != 0)
                .toArray();
        int[] free = IntStream.of(used).filter(j -> !variables.get(j).isHeld).toArray();
        double[] slopes = IntStream.of(free).mapToDouble(j -> gradient[j]).toArray();
        if (free.length == 0) {
            return IntStream.of(used).anyMatch(j -> standing(j) == Standing.ON_BOUND) ? Double.NaN : 0;
        }
        if (dispersion == null || Vectors.firstNonFinite(slopes) >= 0) {
            return Double.NaN;
        }
        double[] force = new double[gradient.length];
        Arrays.setAll(force, j -> variables.get(j).isHeld ? 0 : gradient[j]);
        return switch (dispersion.standing(free, slopes)) {
            case ESTIMATED ->
                Math.sqrt(own.factor * dispersion.variance(force, null)
                        + (own.outliers == null ? 0 : own.ofOutliers * dispersion.variance(force, own.outliers)));
            case FIXED -> 0;
            case NOT_IDENTIFIABLE -> Double.POSITIVE_INFINITY;
            default -> Double.NaN;
        };
    }

    @Override
    public double coverageFactor(double level) {
        if (!(level > 0 && level < 1)) {
            throw new IllegalArgumentException("the confidence level is " + level + "; it must lie between 0 and 1");
        }
        return own.freedom == 0 ? Double.NaN : StudentT.quantile(level, own.freedom);
    }

    @Override
    public double correlation(int first, int second) {
        return get(first, second) / (standardError(first) * standardError(second));
    }

    @Override
    public Standing standing(int variable) {
        if (variable < 0 || variable >= variables.size()) {
            throw new IllegalArgumentException(
                    "there is no variable with index " + variable + ": the fit has " + variables.size());
        }
        return variables.get(variable).standing;
    }

    @Override
    public int degreesOfFreedom() {
        return degreesOfFreedom;
    }

    @Override
    public double residualVariance() {
        return residualVariance;
    }

    @Override
    public Covariance withAbsoluteWeights() {
        return new Estimate(variables, dispersion, doubt, degreesOfFreedom, residualVariance, absolute, absolute);
    }

    @Override
    public String message() {
        String doubts = sentence(Standing.UNRELIABLE, "No standard error can be trusted, as " + doubt)
                + sentence(Standing.NOT_IDENTIFIABLE, "Not identifiable, as other values fit equally well")
                + sentence(
                        Standing.ON_BOUND, "On a bound, so without a standard error, and taken as fixed for the others")
                + sentence(Standing.FIXED, "Fixed by bounds or constraints")
                + (Double.isNaN(own.factor) ? "No residual is left over to estimate the scatter of the data. " : "");
        return doubts.isEmpty() ? "The data determine every variable." : doubts.strip();
    }

    @Override
    public String toString() {
        int width =
                variables.stream().mapToInt(entry -> entry.name.length()).max().orElse(0);
        StringBuilder table = new StringBuilder();
        for (int j = 0; j < variables.size(); j++) {
            Entry entry = variables.get(j);
            String error = entry.standing == Standing.ESTIMATED
                    ? String.format(Locale.ROOT, "+/- %.3g", standardError(j))
                    : entry.standing.name().toLowerCase(Locale.ROOT).replace('_', ' ');
            table.append(entry.name)
                    .append(" ".repeat(width - entry.name.length()))
                    .append(String.format(Locale.ROOT, "  %14.7g  %s", entry.value, error))
                    .append('\n');
        }
        return table + message();
    }

    private String sentence(Standing standing, String lead) {
        List<String> names = variables.stream()
                .filter(entry -> entry.standing == standing)
                .map(Entry::name)
                .toList();
        int shown = Math.min(names.size(), MOST_NAMES);
        String rest = names.size() > shown ? " and " + (names.size() - shown) + " more" : "";
        return names.isEmpty() ? "" : lead + ": " + String.join(", ", names.subList(0, shown)) + rest + ". ";
    }
}
