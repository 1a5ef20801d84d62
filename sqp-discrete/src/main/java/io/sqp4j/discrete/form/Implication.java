package io.sqp4j.discrete.form;

/** Where a binary column has a value, another column lies in a range. It needs no big M, so that column may be unbounded. */
public record Implication(int binary, int value, int column, double lower, double upper) implements Propagator {
    @Override
    public int[] columns() {
        return new int[] {binary, column};
    }

    @Override
    public boolean propagate(Domain domain) {
        if (isInForce(domain)) {
            return domain.restrict(column, lower, upper);
        }
        boolean isImpossible =
                domain.lower[column] > upper + domain.tolerance || domain.upper[column] < lower - domain.tolerance;
        return !isImpossible || domain.restrict(binary, 1 - value, 1 - value);
    }

    public boolean isInForce(Domain domain) {
        return domain.lower[binary] == value && domain.upper[binary] == value;
    }

    /** Returns by how much a point, whose binary is near 0 or 1, breaks this. */
    public double violation(double[] point) {
        return Math.rint(point[binary]) == value ? Math.max(lower - point[column], point[column] - upper) : 0;
    }
}
