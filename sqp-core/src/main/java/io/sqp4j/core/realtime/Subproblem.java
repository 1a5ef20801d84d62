package io.sqp4j.core.realtime;

import io.sqp4j.Status;
import java.util.Arrays;

/**
 * The quadratic program of a tick. The last working set is tried first, and corrected for a few iterations. If that does
 * not settle, the interior method solves the program and finds the next working set.
 *
 * <p>Solving with one guess and moving every inequality that the solution contradicts is the primal-dual active-set method
 * (Hintermüller, Ito and Kunisch 2002).
 */
final class Subproblem {
    /** The interior method takes 10 to 25 iterations, each dearer than these, so it is worth trying this many first. */
    private static final int ACTIVE_SET_ITERATIONS = 12;

    /** With fewer iterations left, the interior method would get nowhere, and the next phase could not take it up. */
    private static final int FEWEST_INTERIOR_ITERATIONS = 8;

    /** An interior iterate is a better step than the last working set's once its residuals have fallen this far. */
    private static final double USABLE_RESIDUAL = 0.1;

    /**
     * The weights of hard inequalities. They are given up if they give way at the strict one. The step then uses the
     * lenient one, since a plan that does anything for a slightly smaller violation can lose the plant.
     */
    private static final double STRICT_WEIGHT = 1e3;

    private static final double LENIENT_WEIGHT = 10;

    static final byte INACTIVE = 0;
    static final byte ACTIVE = 1;

    /** A soft inequality whose multiplier has reached its linear weight. */
    static final byte VIOLATED = 2;

    /** A change of piece is ignored if it is worth less than the square of this, as a fraction of the cost. */
    private static final double TOLERANCE = 1e-7;

    /** The noise in v, relative to the bound. */
    private static final double ROUNDING = 1e-14;

    /** The step in each node's states and controls. The caller sets the first states. */
    final double[] step;

    /** Each inequality's v at the step. */
    final double[] values;

    /** How the last solve ended. */
    Status status = Status.OPTIMAL;

    final Inequalities inequalities;
    final Riccati riccati;
    final Scale scale;

    /** The working set: the piece of its penalty that each inequality is taken to lie on. */
    final byte[] pieces;

    private final QuadraticCost cost;
    private final InteriorMethod interior;
    private final Certificate certificate;
    private final double[] scratch;
    private final double[] baseValues;
    private final boolean[] isDamped;
    private final byte[] lenientPieces;
    private final byte[] proposed;

    private boolean isStrict;

    Subproblem(Functions functions, LinearDynamics dynamics, QuadraticCost cost) {
        this.cost = cost;
        step = new double[cost.gradients.length];
        inequalities = new Inequalities(functions);
        riccati = new Riccati(dynamics, cost, inequalities, functions.layout.measured());
        pieces = new byte[inequalities.count];
        proposed = new byte[inequalities.count];
        interior = new InteriorMethod(inequalities, riccati, step.length);
        certificate = new Certificate(inequalities, dynamics, cost.ranges, functions.layout.measured());
        values = new double[inequalities.count];
        baseValues = new double[inequalities.count];
        lenientPieces = new byte[inequalities.count];
        scratch = new double[step.length];
        scale = new Scale(dynamics, cost, functions.layout.measured());
        isDamped = new boolean[cost.size];
        Arrays.fill(isDamped, dynamics.states, cost.size, true);
        functions.layout.nonlinearStates().forEach(state -> isDamped[state] = true);
    }

    /** Empties the working set. */
    void reset() {
        Arrays.fill(pieces, INACTIVE);
        isStrict = false;
    }

    /** Takes up a new linearisation of the dynamics and the cost, at a plan. */
    void update(double[] plan) {
        riccati.factorUnconstrained();
        scale.update(plan, riccati);
        inequalities.update(plan, scale.compliance, scale.magnitude);
    }

    /** Adds the squares of the nonlinear states and the controls to the cost, each over its compliance. */
    void damp(double factor) {
        double[] compliance = scale.compliance;
        for (int j = 0; j < compliance.length; j++) {
            cost.proximal[j] = isDamped[j] && compliance[j] > 0 ? factor / compliance[j] : 0;
        }
        riccati.costChanged();
    }

    /** Completes the step from its first states. The step obeys the dynamics whatever the status. */
    void solve(WorkLimit limit) {
        scale.measure(step);
        weigh(isStrict);
        status = solveAsWeighed(limit);
        boolean givesWay = status == Status.INFEASIBLE || status == Status.STALLED;
        if (givesWay && isStrict && limit.allowsMore()) {
            weigh(false);
            solveAsWeighed(limit);
        } else if (status == Status.STALLED && !isStrict) {
            status = limit.allowsMore() ? solveStrictly(limit) : limit.reason;
        } else {
            isStrict &= status == Status.OPTIMAL && needsStrictWeights();
        }
    }

    /**
     * Shifts and holds the hard inequalities that are broken at a plan, which the last step led to. Solving again is then a
     * second-order correction. Returns whether there were any.
     */
    boolean shiftBroken(double[] plan) {
        boolean found = false;
        for (int t = 0; t < values.length; t++) {
            if (inequalities.isBroken(t, plan)) {
                inequalities.shift(t, plan, values[t]);
                pieces[t] = ACTIVE;
                found = true;
            }
        }
        riccati.offsetsChanged();
        return found;
    }

    /** Tries the strict weights, and goes back to the lenient ones' step unless all hard inequalities then hold. */
    private Status solveStrictly(WorkLimit limit) {
        System.arraycopy(pieces, 0, lenientPieces, 0, lenientPieces.length);
        weigh(true);
        Status strictly = solveAsWeighed(limit);
        if (strictly == Status.OPTIMAL) {
            return strictly;
        }
        System.arraycopy(lenientPieces, 0, pieces, 0, lenientPieces.length);
        weigh(false);
        riccati.solve(step);
        inequalities.evaluate(step, values);
        return strictly;
    }

    private void weigh(boolean strictly) {
        isStrict = strictly;
        inequalities.weighHard(strictly ? STRICT_WEIGHT : LENIENT_WEIGHT, scale.magnitude + scale.effort);
        impose();
    }

    private boolean needsStrictWeights() {
        for (int t = 0; isStrict && t < values.length; t++) {
            double multiplier = inequalities.stiffness[t] * values[t];
            if (inequalities.isHard[t] && multiplier * STRICT_WEIGHT > inequalities.linear[t] * LENIENT_WEIGHT) {
                return true;
            }
        }
        return false;
    }

    private Status solveAsWeighed(WorkLimit limit) {
        int iterations = 0;
        do {
            if (iterations++ == ACTIVE_SET_ITERATIONS && limit.remaining() >= FEWEST_INTERIOR_ITERATIONS) {
                return solveFromInside(limit);
            }
            limit.used++;
            riccati.solve(step);
            inequalities.evaluate(step, values);
            if (movePieces(scale.magnitudeAt(step)) == 0) {
                return verdict(false, limit);
            }
        } while (limit.allowsMore());
        return limit.reason;
    }

    private Status solveFromInside(WorkLimit limit) {
        System.arraycopy(step, 0, scratch, 0, step.length);
        boolean isSolved = interior.solve(scratch, scale, limit);
        if (interior.residual < USABLE_RESIDUAL) {
            System.arraycopy(scratch, 0, step, 0, step.length);
            interior.estimate(pieces);
        }
        impose();
        inequalities.evaluate(step, values);
        return isSolved ? verdict(true, limit) : limit.reason;
    }

    /** Hard inequalities that give way are INFEASIBLE if their multipliers prove it, and otherwise STALLED. */
    private Status verdict(boolean isInterior, WorkLimit limit) {
        boolean givesWay = false;
        for (int t = 0; t < values.length; t++) {
            givesWay |= pieces[t] == VIOLATED && inequalities.isHard[t];
        }
        if (!givesWay) {
            return Status.OPTIMAL;
        }
        if (isInterior) {
            interior.multipliers(certificate.multipliers);
        } else {
            for (int t = 0; t < values.length; t++) {
                certificate.multipliers[t] = multiplier(t, values[t]);
            }
        }
        if (certificate.holds(values)) {
            return Status.INFEASIBLE;
        }
        if (isStrict && !limit.allowsMore()) {
            return limit.reason;
        }
        return isStrict && holdsWithoutCost(limit) ? Status.INFEASIBLE : Status.STALLED;
    }

    /**
     * In one working set the multipliers are affine in the hard weights, and only their constant part balances the cost's
     * gradient. So their change as the weights double is a sharper certificate. A second round of the method of multipliers
     * removes what the stiff penalties' give leaves of the gradient.
     */
    private boolean holdsWithoutCost(WorkLimit limit) {
        limit.used++;
        double[] changes = certificate.multipliers;
        System.arraycopy(step, 0, scratch, 0, step.length);
        riccati.solve(scratch);
        inequalities.evaluate(scratch, baseValues);
        for (int t = 0; t < values.length; t++) {
            changes[t] = pieces[t] == VIOLATED && inequalities.isHard[t] ? inequalities.linear[t] : 0;
        }
        for (int round = 0; round < 2; round++) {
            for (int t = 0; t < values.length; t++) {
                impose(t, changes[t]);
            }
            riccati.solve(scratch);
            inequalities.evaluate(scratch, values);
            for (int t = 0; t < values.length; t++) {
                changes[t] += pieces[t] == ACTIVE ? inequalities.stiffness[t] * (values[t] - baseValues[t]) : 0;
            }
        }
        impose();
        inequalities.evaluate(step, values);
        return certificate.holds(values);
    }

    /** Returns the multiplier of a hard inequality on its piece. */
    private double multiplier(int t, double value) {
        return pieces[t] == VIOLATED
                ? inequalities.linear[t]
                : pieces[t] == ACTIVE ? inequalities.stiffness[t] * value : 0;
    }

    /** Moves every piece one node earlier. The last node keeps its own. */
    void shiftPieces() {
        for (int t = 0; t < pieces.length; t++) {
            if (inequalities.next[t] >= 0) {
                byte piece = pieces[inequalities.next[t]];
                pieces[t] = piece == VIOLATED && inequalities.isControlBound[t] ? ACTIVE : piece;
            }
        }
    }

    /** Gives the Riccati recursion the penalty of every piece. */
    private void impose() {
        for (int t = 0; t < pieces.length; t++) {
            impose(t, 0);
        }
    }

    /** Moves the inequalities whose values contradict their pieces, and returns how many it moved. */
    private int movePieces(double costMagnitude) {
        int contradicted = 0;
        boolean releases = false;
        for (int t = 0; t < pieces.length; t++) {
            proposed[t] = pieces[t] == INACTIVE && values[t] <= 0 ? INACTIVE : pieceFor(t, values[t], costMagnitude);
            contradicted += proposed[t] == pieces[t] ? 0 : 1;
            releases |= pieces[t] == ACTIVE && proposed[t] == INACTIVE && !inequalities.isControlBound[t];
        }
        for (int t = 0; contradicted > 0 && t < pieces.length; t++) {
            if (proposed[t] != pieces[t] && !waits(t, releases)) {
                pieces[t] = proposed[t];
                impose(t, 0);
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
    private boolean waits(int t, boolean releases) {
        if (proposed[t] == INACTIVE || inequalities.isControlBound[t]) {
            return false;
        }
        boolean enters = pieces[t] == INACTIVE && proposed[t] == ACTIVE;
        return releases || (enters && (isWorse(inequalities.previous[t], t) || isWorse(inequalities.next[t], t)));
    }

    private boolean isWorse(int neighbour, int t) {
        return neighbour >= 0 && proposed[neighbour] == ACTIVE && values[neighbour] > values[t];
    }

    private void impose(int t, double addedSlope) {
        if (pieces[t] == VIOLATED) {
            double series = 1 / (1 + inequalities.quadratic[t] / inequalities.stiffness[t]);
            riccati.setPenalty(t, series * inequalities.quadratic[t], series * inequalities.linear[t] + addedSlope);
        } else {
            riccati.setPenalty(t, pieces[t] == ACTIVE ? inequalities.stiffness[t] : 0, addedSlope);
        }
    }
}
