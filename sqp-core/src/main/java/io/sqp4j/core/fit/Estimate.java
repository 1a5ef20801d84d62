package io.sqp4j.core.fit;

import io.sqp4j.Covariance;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** A computed covariance. It keeps no reference to the problem. */
record Estimate(List<Entry> variables, int degreesOfFreedom, double residualVariance, Scaled own, Scaled absolute)
        implements Covariance {
    /** A matrix and a factor on it. */
    @SuppressWarnings("ArrayRecordComponent") // Estimates are never compared.
    record Scaled(double factor, double[][] matrix) {}

    /** What is known of one variable. */
    record Entry(String name, double value, Standing standing) {}

    /** A message names no more variables of one kind. */
    private static final int MOST_NAMES = 10;

    @Override
    public double get(int first, int second) {
        Standing one = standing(first);
        Standing other = standing(second);
        if (one == Standing.FIXED || other == Standing.FIXED) {
            return 0;
        }
        if (one == Standing.ESTIMATED && other == Standing.ESTIMATED) {
            return own.factor * own.matrix[Math.max(first, second)][Math.min(first, second)];
        }
        return first == second && one == Standing.NOT_IDENTIFIABLE ? Double.POSITIVE_INFINITY : Double.NaN;
    }

    @Override
    public double[][] matrix() {
        double[][] matrix = new double[variables.size()][variables.size()];
        for (int i = 0; i < matrix.length; i++) {
            int row = i;
            Arrays.setAll(matrix[row], column -> get(row, column));
        }
        return matrix;
    }

    @Override
    public double standardError(int variable) {
        return Math.sqrt(get(variable, variable));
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
    public Covariance withAbsoluteWeights() {
        return new Estimate(variables, degreesOfFreedom, residualVariance, absolute, absolute);
    }

    @Override
    public String message() {
        String doubts = sentence(Standing.NOT_IDENTIFIABLE, "Not identifiable, as other values fit equally well")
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
