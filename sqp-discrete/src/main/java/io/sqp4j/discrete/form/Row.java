package io.sqp4j.discrete.form;

/** lower ≤ terms ≤ upper, where the terms have no constant. */
public record Row(Linear terms, double lower, double upper) implements Propagator {
    /** The round-off of a sum, beside its terms. */
    private static final double ROUND_OFF = 1e-14;

    /** A column may have been fixed at a bound that was rounded outward several times, each by up to 1e-12 of its size. */
    private static final double DERIVED_ERROR = 1e-11;

    public static Row of(Linear body, double lower, double upper) {
        return new Row(body.plus(-body.constant), lower - body.constant, upper - body.constant);
    }

    @Override
    public int[] columns() {
        return terms.indices;
    }

    @Override
    public boolean propagate(Domain domain) {
        return keepBelow(terms, 1, upper, domain) && keepBelow(terms, -1, -lower, domain);
    }

    /** Narrows a domain by sign × terms ≤ limit: each term can have only what the least values of the others leave. */
    static boolean keepBelow(Linear terms, double sign, double limit, Domain domain) {
        if (limit == Double.POSITIVE_INFINITY) {
            return true;
        }
        double[] low = domain.lower;
        double[] high = domain.upper;
        double least = 0;
        double magnitude = Math.abs(limit);
        double widest = 0;
        int open = -1;
        for (int k = 0; k < terms.size(); k++) {
            int j = terms.indices[k];
            double a = sign * terms.values[k];
            double term = a * (a > 0 ? low[j] : high[j]);
            if (term != Double.NEGATIVE_INFINITY) {
                least += term;
                magnitude += Math.abs(term);
                double width = Math.abs(a) * (high[j] - low[j]);
                widest = width > widest ? width : widest;
            } else if (open < 0) {
                open = k;
            } else {
                return true;
            }
        }
        double room = limit - least + ROUND_OFF * magnitude;
        if (open >= 0) {
            return narrow(terms.indices[open], sign * terms.values[open], 0, room, domain);
        }
        if (room < -domain.tolerance - DERIVED_ERROR * magnitude) {
            return false;
        }
        boolean isTight = room <= 2 * ROUND_OFF * magnitude;
        for (int k = 0; (isTight || widest > room) && k < terms.size(); k++) {
            int j = terms.indices[k];
            double a = sign * terms.values[k];
            double from = a > 0 ? low[j] : high[j];
            // Room that is mere round-off is none, or a switch could not fix a variable. But a derived bound has been
            // rounded
            // outward, and a large column that is fixed there would break other rows by more than the tolerance.
            boolean isFixed = isTight && (from == 0 || room <= domain.tolerance * Math.abs(a));
            double own = isFixed ? 0 : Math.max(0, room);
            if (Math.abs(a) * (high[j] - low[j]) > own && !narrow(j, a, from, own, domain)) {
                return false;
            }
        }
        return true;
    }

    private static boolean narrow(int column, double factor, double from, double room, Domain domain) {
        // A whole step is lost to a mere tolerance, so an integer is allowed it.
        double limit = from + (domain.isInteger(column) ? room + domain.tolerance : room) / factor;
        return factor > 0
                ? domain.narrow(column, Double.NEGATIVE_INFINITY, limit)
                : domain.narrow(column, limit, Double.POSITIVE_INFINITY);
    }
}
