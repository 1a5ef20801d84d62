package io.sqp4j.core.certificate;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.problem.ViolationMeasure;
import io.sqp4j.core.run.Streak;
import org.jspecify.annotations.Nullable;

/**
 * The first-order test. It is made in working units, so the user's units cannot fool it. The residuals that a result
 * reports are in the user's units; the solve goes on until they are within the tolerance too, or stop falling.
 */
public final class StoppingTest {
    /** Reported residuals are as small as they can be once this many iterations neither halve them nor lower the objective. */
    private static final int MOST_FRUITLESS_ITERATIONS = 2;

    /** Even then the solve does not stop where they are more than this many times the least that it has seen. */
    private static final double NEAR_LEAST = 10;

    private static final double CLEAR_DECREASE = 1e-10;

    /** A rejected step shows no limit unless it is this small: a shorter one may do. */
    private static final double TINY_STEP = 1e-8;

    /** Long differences locate a minimum to about this fraction of the distance over which noise hides the change of f. */
    private static final double NOISY_DISTANCE = 0.03;

    /** Sums of some hundreds of terms, in a unit that is only roughly right, leave about this much. */
    private static final double LEAST_ERROR = 1e-12;

    /** Noise up to this fraction of f is ordinary rounding. */
    private static final double ROUND_OFF = 100 * Math.ulp(1.0);

    /** Multipliers this many times the gradient let a violation within the usual tolerance buy a whole unit of the objective. */
    private static final double RUNAWAY_MULTIPLIER = 1e8;

    private final Streak fruitlessIterations = new Streak(MOST_FRUITLESS_ITERATIONS);
    private final Evaluator evaluator;
    private final Iterate iterate;
    private final ViolationMeasure violation;
    private final double tolerance;
    private final Tolerances tolerances;
    private final Residuals residuals;
    private @Nullable Residuals scratch;
    private double leastReported;
    private double lastObjective;

    private int measuredRevision;

    public StoppingTest(Evaluator evaluator, Iterate iterate) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        violation = evaluator.violation;
        tolerances = evaluator.tolerances;
        tolerance = tolerances.optimality;
        residuals = new Residuals(evaluator);
    }

    /** Begins a path, or the use of a new scale. */
    public void begin() {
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

    /**
     * Notes that an iteration has tried a step of some size, and whether the point has moved.
     *
     * @param shiftIsFading whether the next step will be damped much less, so that this one shows no limit of accuracy
     */
    public void noteIteration(double stepSize, boolean hasMoved, boolean shiftIsFading) {
        double objective = iterate.current().objective;
        boolean descends =
                lastObjective - objective > CLEAR_DECREASE * Math.abs(objective) + evaluator.objectiveNoise();
        lastObjective = objective;
        if (isFeasible() && residuals.error() <= tolerance && (hasMoved || stepSize <= TINY_STEP)) {
            boolean isFruitful = descends || residuals.reported.worst() < leastReported / 2;
            if (isFruitful || !shiftIsFading) {
                fruitlessIterations.note(!isFruitful);
            }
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

    /** Returns whether the first-order error is as small as double precision can be expected to make it. */
    public boolean isAtRoundOff(SparseRows hessianLower) {
        return residuals.error() <= LEAST_ERROR && residuals.hidesOnlyRoundOff(iterate.current(), hessianLower);
    }

    /** Returns whether the multipliers are as large as they grow beside a point where none exist. */
    public boolean multipliersDwarfGradient() {
        return Vectors.maxAbs(iterate.multipliers())
                > RUNAWAY_MULTIPLIER * Math.max(1, Vectors.maxAbs(iterate.current().gradient));
    }

    /** Returns whether the point is infeasible, but by no more than reduced accuracy allows. */
    public boolean isNearlyFeasible() {
        return !isFeasible() && violation.isNearlyFeasible(iterate.current());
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

    /** Returns the ending for a first-order point. */
    public Ending solved() {

        double noise = evaluator.objectiveNoise();
        boolean isNoisy = noise > ROUND_OFF * Math.abs(iterate.current().objective);
        double doubt = Math.max(residuals.uncertainty(), isNoisy ? NOISY_DISTANCE * Math.sqrt(noise) : 0);
        if (doubt > tolerance) {
            return doubt <= tolerances.reducedOptimality() ? Ending.LIMITED_BY_DIFFERENCES : Ending.LOST_IN_NOISE;
        }
        return violation.holdsAsRequested(iterate.current()) ? Ending.OPTIMAL : Ending.REDUCED_ACCURACY;
    }

    /**
     * Says how good the current point is, when no step makes progress from it.
     *
     * @param modelIsAtMinimum whether the local model, unhindered by the trust region, predicted only round-off
     */
    public Ending whenStuck(boolean modelIsAtMinimum) {
        if (isFeasible() && residuals.error() <= tolerance) {
            return solved();
        }
        boolean nearlyOptimal =
                residuals.error() + residuals.uncertainty() <= tolerances.reducedOptimality() || modelIsAtMinimum;
        return isFeasible() && nearlyOptimal ? Ending.REDUCED_ACCURACY : Ending.STALLED;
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
        return measured.error() <= tolerance
                && (reported.worst() <= Math.max(tolerance, 2 * reported.uncertainty)
                        || (fruitlessIterations.isTooLong() && reported.worst() <= NEAR_LEAST * leastReported));
    }
}
