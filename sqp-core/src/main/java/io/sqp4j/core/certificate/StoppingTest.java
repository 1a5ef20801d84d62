package io.sqp4j.core.certificate;

import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.run.Streak;
import org.jspecify.annotations.Nullable;

/**
 * The first-order test, which tells the search when to ask for the certificate. It is made in working units. The residuals that a
 * result reports are in the user's units; the solve goes on until they are within the tolerance too, or stop falling.
 */
public final class StoppingTest {
    /** Reported residuals are as small as they can be once this many iterations neither halve them nor lower the objective. */
    private static final int MOST_FRUITLESS_ITERATIONS = 2;

    /** Even then the solve does not stop where they are more than this many times the least that it has seen. */
    private static final double NEAR_LEAST = 10;

    private static final double CLEAR_DECREASE = 1e-10;

    /** A rejected step shows no limit unless it is this small: a shorter one may do. */
    private static final double TINY_STEP = 1e-8;

    /** Noise up to this fraction of f is ordinary rounding. */
    private static final double ROUND_OFF = 100 * Math.ulp(1.0);

    private final Streak fruitlessIterations = new Streak(MOST_FRUITLESS_ITERATIONS);
    private final Evaluator evaluator;
    private final Iterate iterate;
    private final double tolerance;
    private final Tolerances tolerances;
    private final Residuals residuals;
    private @Nullable Residuals scratch;
    private double leastReported;
    private double lastObjective;
    private double lastStepSize;

    private int measuredRevision;
    private boolean isDistrusted;

    public StoppingTest(Evaluator evaluator, Iterate iterate) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        tolerances = evaluator.tolerances;
        tolerance = tolerances.optimality;
        residuals = new Residuals(evaluator);
    }

    /** Begins an attempt, or the use of a new scale. */
    public void begin() {
        isDistrusted = false;
        lastStepSize = Double.POSITIVE_INFINITY;
        leastReported = Double.POSITIVE_INFINITY;
        fruitlessIterations.reset();
        lastObjective = iterate.current().objective;
    }

    /** Measures the iterate, after its point or multipliers have changed. */
    public void measure() {
        residuals.measure(iterate.current(), iterate.multipliers());
        measuredRevision = iterate.revision();
    }

    /** Does so unless the point and multipliers are those that were last measured. */
    public void measureIfMoved() {
        if (measuredRevision != iterate.revision()) {
            measure();
        }
    }

    /** Notes that an iteration has tried a step of some size, and whether the point has moved. */
    public void noteIteration(double stepSize, boolean hasMoved) {
        isDistrusted = false;
        double objective = iterate.current().objective;
        boolean descends =
                lastObjective - objective > CLEAR_DECREASE * Math.abs(objective) + evaluator.objectiveNoise();
        lastObjective = objective;
        // Steps that keep growing are held back by a shift that is still falling, and not by round-off.
        boolean lengthens = stepSize > 2 * lastStepSize;
        lastStepSize = stepSize;
        if (isFeasible() && residuals.error() <= tolerance && (hasMoved || stepSize <= TINY_STEP)) {
            fruitlessIterations.note(!descends && !lengthens && !(residuals.reported.worst() < leastReported / 2));
            leastReported = Math.min(leastReported, residuals.reported.worst());
        }
    }

    /** Returns the residuals as last measured. */
    public Residuals residuals() {
        return residuals;
    }

    public boolean isFeasible() {
        return iterate.current().infeasibility <= tolerances.feasibility();
    }

    /** Returns whether the point is infeasible, but by no more than reduced accuracy allows. */
    public boolean isNearlyFeasible() {
        return !isFeasible() && evaluator.violation.holdsNearly(iterate.current());
    }

    /** Returns whether the iterate meets the first-order conditions, as far as differences can tell. */
    public boolean isFirstOrder() {
        return isFeasible() && passes(residuals);
    }

    /** Returns whether other multipliers would make the current point a first-order one. */
    public boolean isFirstOrderWith(double[] multipliers) {
        return isFeasible() && passes(with(multipliers));
    }

    /** Returns whether other multipliers would leave a smaller error. */
    public boolean isImprovedBy(double[] multipliers) {
        return with(multipliers).error() < residuals.error();
    }

    /** Returns whether other multipliers would bring down reported residuals that exceed the tolerance. */
    public boolean reportsBetterWith(double[] multipliers) {
        return residuals.reported.worst() > tolerance
                && with(multipliers).reported.worst() < residuals.reported.worst();
    }

    /** Lets no point pass before another step has been tried. */
    public void distrust() {
        isDistrusted = true;
    }

    /** Returns whether the objective has been found to have more noise than ordinary rounding. */
    boolean isNoisy() {
        return evaluator.objectiveNoise() > ROUND_OFF * Math.abs(iterate.current().objective);
    }

    /** Returns whether the point is feasible, with a first-order error that reduced accuracy allows. */
    boolean isNearlyFirstOrder() {
        return isFeasible() && residuals.error() + residuals.uncertainty() <= tolerances.reducedOptimality();
    }

    private Residuals with(double[] multipliers) {
        if (scratch == null) {
            scratch = new Residuals(evaluator);
        }
        scratch.measure(iterate.current(), multipliers);
        return scratch;
    }

    private boolean passes(Residuals measured) {
        ReportedResiduals reported = measured.reported;
        return !isDistrusted
                && measured.error() <= tolerance
                && (reported.worst() <= Math.max(tolerance, 2 * reported.uncertainty)
                        || (fruitlessIterations.isTooLong() && reported.worst() <= NEAR_LEAST * leastReported));
    }
}
