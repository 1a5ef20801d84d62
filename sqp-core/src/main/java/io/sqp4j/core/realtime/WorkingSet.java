package io.sqp4j.core.realtime;

/**
 * The piece of its penalty that each inequality is taken to lie on. Solving with one guess and moving every inequality
 * that the solution contradicts is the primal-dual active-set method (Hintermüller, Ito and Kunisch 2002).
 */
final class WorkingSet {
    static final byte INACTIVE = 0;
    static final byte ACTIVE = 1;

    /** A soft inequality whose multiplier has reached its linear weight. */
    static final byte VIOLATED = 2;

    /** A change of piece is ignored if it is worth less than the square of this, as a fraction of the cost. */
    private static final double TOLERANCE = 1e-7;

    /** The noise in v, relative to the bound. */
    private static final double ROUNDING = 1e-14;

    final byte[] pieces;
    private final Inequalities inequalities;
    private final Riccati riccati;
    private final byte[] proposed;

    WorkingSet(Inequalities inequalities, Riccati riccati) {
        this.inequalities = inequalities;
        this.riccati = riccati;
        pieces = new byte[inequalities.count];
        proposed = new byte[inequalities.count];
    }

    /** Moves every piece one node earlier. The last node keeps its own. */
    void shift() {
        for (int t = 0; t < pieces.length; t++) {
            if (inequalities.next[t] >= 0) {
                pieces[t] = pieces[inequalities.next[t]];
            }
        }
    }

    /** Gives the Riccati recursion the penalty of every piece. */
    void impose() {
        for (int t = 0; t < pieces.length; t++) {
            impose(t);
        }
    }

    /** Moves the inequalities whose values contradict their pieces, and returns how many it moved. */
    int update(double[] values, double costMagnitude) {
        int contradicted = 0;
        boolean releases = false;
        for (int t = 0; t < pieces.length; t++) {
            proposed[t] = pieces[t] == INACTIVE && values[t] <= 0 ? INACTIVE : pieceFor(t, values[t], costMagnitude);
            contradicted += proposed[t] == pieces[t] ? 0 : 1;
            releases |= pieces[t] == ACTIVE && proposed[t] == INACTIVE && !inequalities.isControlBound[t];
        }
        for (int t = 0; contradicted > 0 && t < pieces.length; t++) {
            if (proposed[t] != pieces[t] && !waits(t, values, releases)) {
                pieces[t] = proposed[t];
                impose(t);
            }
        }
        return contradicted;
    }

    private byte pieceFor(int t, double value, double costMagnitude) {
        double tolerance = TOLERANCE * Math.sqrt(inequalities.compliance[t] * costMagnitude);
        double noise = ROUNDING * Math.abs(inequalities.bound[t]);
        if (pieces[t] == INACTIVE) {
            boolean isAtOnceViolated = inequalities.linear[t] == 0;
            return value <= tolerance + noise ? INACTIVE : isAtOnceViolated ? VIOLATED : ACTIVE;
        }
        if (pieces[t] == VIOLATED) {
            boolean holds = value < inequalities.linear[t] / inequalities.stiffness[t] - tolerance - noise;
            return !holds ? VIOLATED : inequalities.linear[t] == 0 ? INACTIVE : ACTIVE;
        }
        double multiplier = inequalities.stiffness[t] * value;
        if (multiplier < -tolerance / inequalities.compliance[t]) {
            return INACTIVE;
        }
        return multiplier > inequalities.linear[t] ? VIOLATED : ACTIVE;
    }

    /**
     * States move smoothly, so a constraint on them is violated along a run of nodes but often touched at only one.
     * Holding the whole run gives multipliers of alternating sign, so only its worst node enters. A wrong node
     * distorts its neighbours' values and multipliers, so while one is being released, the others wait.
     */
    private boolean waits(int t, double[] values, boolean releases) {
        if (proposed[t] == INACTIVE || inequalities.isControlBound[t]) {
            return false;
        }
        boolean enters = pieces[t] == INACTIVE && proposed[t] == ACTIVE;
        return releases
                || (enters
                        && (isWorse(inequalities.previous[t], t, values) || isWorse(inequalities.next[t], t, values)));
    }

    private boolean isWorse(int neighbour, int t, double[] values) {
        return neighbour >= 0 && proposed[neighbour] == ACTIVE && values[neighbour] > values[t];
    }

    private void impose(int t) {
        if (pieces[t] == VIOLATED) {
            double series = 1 / (1 + inequalities.quadratic[t] / inequalities.stiffness[t]);
            riccati.setPenalty(t, series * inequalities.quadratic[t], series * inequalities.linear[t]);
        } else {
            riccati.setPenalty(t, pieces[t] == ACTIVE ? inequalities.stiffness[t] : 0, 0);
        }
    }
}
