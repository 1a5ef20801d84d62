package io.sqp4j.core.qp.activeset;

import io.sqp4j.Result.Count;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import java.util.Arrays;

/**
 * A dense primal active-set method for programs with few variables and any number of rows. It first minimises the
 * rows' violation, then the objective, and follows negative curvature to a local minimum. Dependent rows are never
 * active together, so they are ordinary input.
 */
public final class ActiveSetSolver implements QpSolver {
    /** Slopes below this fraction of the gradient's terms are round-off. */
    private static final double GRADIENT_NOISE = 1e-13;

    /** A direction is taken up only with a slope clearly above that; more so where nothing but a constraint stops it. */
    private static final double LEAST_SLOPE = 10 * GRADIENT_NOISE;

    private static final double LEAST_FEASIBILITY_SLOPE = 1e3 * GRADIENT_NOISE;

    /** A constraint whose multiplier is below this fraction of the gradient may hide negative curvature. */
    private static final double WEAKLY_ACTIVE = 1e-10;

    /** After this many moves of zero length in a row, the least-index rule takes over. */
    private static final int DEGENERATE_MOVES_ALLOWED = 20;

    /** A last guard against cycling; a solve rarely needs two. */
    private static final int MOVES_PER_CONSTRAINT = 10;

    private static final int MOVES_BETWEEN_BUDGET_CHECKS = 16;

    /** A multiplier term that is wrong by less than this fraction of the gradient's terms is round-off. */
    private static final double MULTIPLIER_NOISE = 1e-11;

    /** So is one wrong by less than this fraction of the largest row's term. */
    private static final double TERM_NOISE = 1e-13;

    private final Constraints constraints;
    private final NullSpace space;
    private final WarmStart warmStart;
    private final Statistics statistics;
    private final Budget budget;
    private final double[] gradient;
    private final double[] direction;
    private final boolean[] probed;

    /** By position in the active list. */
    private final double[] multipliers;

    private double gradientSize;
    private int moves;
    private double lastRadius;
    private int degenerateMoves;
    private double provenNoise;
    private int lastReleased;
    private double lastExcess;

    public ActiveSetSolver(QuadraticProgram shape, Statistics statistics, Budget budget) {
        this.statistics = statistics;
        this.budget = budget;
        constraints = new Constraints(shape);
        space = new NullSpace(constraints, shape.hessian());
        warmStart = new WarmStart(constraints, space);
        gradient = new double[shape.variables];
        direction = new double[shape.variables];
        multipliers = new double[shape.variables];
        probed = new boolean[constraints.count];
    }

    @Override
    public Outcome solve(QuadraticProgram program, QpSolution solution) {
        constraints.load(program);
        if (program.radius() > lastRadius || program.radius() >= QuadraticProgram.WIDE_OPEN) {
            // The sides of a smaller box say little about a larger one.
            reset();
        }
        lastRadius = program.radius();
        warmStart.begin(program, solution.activity);
        Outcome outcome = solveFromStart(program);
        if (outcome.hasStep() && warmStart.returnsToBounds()) {
            outcome = solveFromStart(program);
        }
        if (outcome == Outcome.FAILED || (outcome.hasStep() && warmStart.endedWorseThanZero(program))) {
            constraints.load(program);
            warmStart.beginAtZero(program);
            outcome = solveFromStart(program);
        }
        if (outcome.hasStep()) {
            write(program, solution);
        }
        return outcome;
    }

    @Override
    public void reset() {
        Arrays.fill(warmStart.boxSides, Activity.FREE);
    }

    private Outcome solveFromStart(QuadraticProgram program) {
        moves = 0;
        degenerateMoves = 0;
        provenNoise = 0;
        lastReleased = -1;
        Outcome outcome = constraints.elastic ? Outcome.OPTIMAL : findFeasibleStep(program);
        return outcome.hasStep() ? minimize(program) : outcome;
    }

    /** Steepest descent on the sum of violations. Rows that hold stay so, hence a positive minimum is a proof. */
    private Outcome findFeasibleStep(QuadraticProgram program) {
        while (mayMove()) {
            Arrays.fill(gradient, 0);
            gradientSize = constraints.addViolationGradient(gradient);
            if (gradientSize < 0) {
                return Outcome.OPTIMAL;
            }
            double slope = steepestDescent();
            if (Math.sqrt(-slope) > LEAST_FEASIBILITY_SLOPE * gradientSize) {
                if (!Double.isFinite(move(slope, 0))) {
                    return Outcome.FAILED;
                }
                space.project(constraints.blocking);
                space.activate(constraints.blocking, 0);
            } else if (!releaseWorst()) {
                return constraints.tolerateSmallViolations(program) ? Outcome.OPTIMAL : Outcome.INFEASIBLE;
            }
        }
        return Outcome.FAILED;
    }

    private double steepestDescent() {
        Arrays.fill(direction, 0);
        double slope = 0;
        for (int k = 0; k < space.dimension(); k++) {
            double component = Vectors.dot(space.columns[k], gradient);
            if (component != 0) {
                Vectors.addScaled(-component, space.columns[k], direction);
                slope -= component * component;
            }
        }
        return slope;
    }

    private Outcome minimize(QuadraticProgram program) {
        Arrays.fill(probed, false);
        provenNoise = 0;
        lastReleased = -1;
        space.clearFactor();
        space.takeInPositive();
        boolean stationary = space.factored == 0;
        int curvatureSearches = 0;
        while (mayMove()) {
            computeGradient(program);
            if (stationary && !freeSteepest()) {
                if (releaseWorst()) {
                    space.takeIn(space.dimension() - 1);
                    computeGradient(program);
                } else if (curvatureSearches++ > constraints.variables || !findNegativeCurvature()) {
                    return Outcome.OPTIMAL;
                }
            }
            double slope = chooseDirection();
            double curvature = space.singular ? program.hessian().curvature(direction) : -slope;
            if (slope == 0 && curvature >= 0) {
                stationary = !space.singular;
                if (space.singular) {
                    space.fixLast();
                }
                continue;
            }
            if (!Double.isFinite(move(slope, curvature))) {
                return Outcome.FAILED;
            }
            stationary = updateFactors(curvature);
        }
        // The step is feasible, and better than the one it began with.
        return Outcome.PARTIAL;
    }

    /** Writes a direction that does not climb, and returns its slope. */
    private double chooseDirection() {
        if (!space.singular) {
            space.newtonDirection(gradient, direction);
            return Math.min(0, Vectors.dot(gradient, direction));
        }
        space.flatDirection(direction);
        double slope = Vectors.dot(gradient, direction);
        boolean level = Math.abs(slope) <= GRADIENT_NOISE * gradientSize;
        // With no slope, negative curvature gains most on the side with more room.
        if (level ? constraints.hasMoreRoomBehind(direction) : slope > 0) {
            Vectors.scale(-1, direction);
        }
        return level ? 0 : -Math.abs(slope);
    }

    /** Follows up a move, and returns whether the step now minimises the objective over the factored columns. */
    private boolean updateFactors(double curvature) {
        if (constraints.blocking >= 0) {
            space.project(constraints.blocking);
            space.activateBlocking(constraints.blocking);
            return space.factored == 0;
        }
        if (space.singular) {
            space.setLastPivot(curvature);
            return false;
        }
        return !constraints.passedKink;
    }

    private double move(double slope, double curvature) {
        double length = constraints.move(direction, slope, curvature, degenerateMoves > DEGENERATE_MOVES_ALLOWED);
        degenerateMoves = length == 0 ? degenerateMoves + 1 : 0;
        // A move straight back into the released constraint shows that its multiplier was round-off, as others may be.
        if (length == 0 && constraints.blocking >= 0 && constraints.blocking == lastReleased) {
            provenNoise = 2 * lastExcess;
        }
        lastReleased = -1;
        if (constraints.blocking >= 0) {
            constraints.activity[constraints.blocking] = constraints.blockingSide;
        }
        statistics.add(Count.QP_ITERATIONS);
        return length;
    }

    private boolean mayMove() {
        if (++moves % MOVES_BETWEEN_BUDGET_CHECKS == 0) {
            budget.check();
        }
        return moves <= MOVES_PER_CONSTRAINT * (constraints.count + 10);
    }

    private void computeGradient(QuadraticProgram program) {
        program.hessian().multiply(constraints.value, gradient);
        gradientSize = 0;
        for (int j = 0; j < gradient.length; j++) {
            double terms = Math.abs(gradient[j]) + Math.abs(program.gradient()[j]);
            gradient[j] += program.gradient()[j];
            // A bound absorbs its variable's gradient exactly, however large that is.
            if (!Activity.isActive(constraints.activity[j])) {
                gradientSize = Vectors.larger(gradientSize, terms * program.scale(j));
            }
        }
        if (constraints.elastic) {
            gradientSize = Math.max(gradientSize, constraints.addViolationGradient(gradient));
        }
    }

    /** Takes in the temporarily fixed direction with the steepest slope, if any has one. */
    private boolean freeSteepest() {
        int steepest = -1;
        double largest = LEAST_SLOPE * gradientSize;
        for (int k = space.factored; k < space.dimension(); k++) {
            double slope = Math.abs(Vectors.dot(space.columns[k], gradient));
            if (slope > largest) {
                largest = slope;
                steepest = k;
            }
        }
        if (steepest >= 0) {
            space.takeIn(steepest);
        }
        return steepest >= 0;
    }

    /** At a first-order point, looks for a way down among the temporarily fixed directions, then behind zero multipliers. */
    private boolean findNegativeCurvature() {
        if (space.takeInNegative()) {
            return true;
        }
        for (int t = space.activeCount - 1; t >= 0; t--) {
            int index = space.active[t];
            boolean weak = multiplierTerm(t) <= WEAKLY_ACTIVE * gradientSize;
            if (weak && !probed[index] && !constraints.isEquality(index)) {
                probed[index] = true;
                byte side = constraints.activity[index];
                space.release(t);
                if (space.takeInIfNegative(space.dimension() - 1)) {
                    constraints.activity[index] = Activity.FREE;
                    return true;
                }
                space.project(index);
                space.activate(index, space.factored);
                constraints.activity[index] = side;
            }
        }
        return false;
    }

    private void write(QuadraticProgram program, QpSolution solution) {
        space.moveOntoActive(constraints.value);
        computeGradient(program);
        space.multipliers(gradient, multipliers);
        int variables = constraints.variables;
        for (int j = 0; j < variables; j++) {
            solution.step[j] = Vectors.clamp(constraints.value[j], constraints.lower[j], constraints.upper[j]);
            double bound = constraints.activeBound(j);
            boolean real = bound == program.lower(j) || bound == program.upper(j);
            solution.activity[j] = real ? constraints.activity[j] : Activity.FREE;
            warmStart.boxSides[j] = real ? Activity.FREE : constraints.activity[j];
        }
        for (int i = variables; i < constraints.count; i++) {
            byte activity = constraints.activity[i];
            solution.activity[i] = activity;
            double penalty = activity == Activity.BELOW ? constraints.penalty[i] : -constraints.penalty[i];
            solution.multipliers[i - variables] = Activity.isViolated(activity) ? penalty : 0;
        }
        for (int t = 0; t < space.activeCount; t++) {
            int index = space.active[t];
            if (index >= variables) {
                solution.multipliers[index - variables] = clampedMultiplier(t);
            }
        }
        solution.shift = 0;
        solution.fraction = 1;
    }

    /** Returns the multiplier at a position of the active list, moved into its range. */
    private double clampedMultiplier(int position) {
        int index = space.active[position];
        return Vectors.clamp(multipliers[position], leastMultiplier(index), mostMultiplier(index));
    }

    /** Returns the size of the multiplier term at a position of the active list. */
    private double multiplierTerm(int position) {
        return Math.abs(multipliers[position]) * constraints.norm[space.active[position]];
    }

    /**
     * Releases the constraint whose multiplier is furthest out of its range, or the first such, and returns whether
     * there was one.
     */
    private boolean releaseWorst() {
        boolean leastIndex = degenerateMoves > DEGENERATE_MOVES_ALLOWED;
        space.multipliers(gradient, multipliers);
        double noise = provenNoise + Math.max(MULTIPLIER_NOISE * gradientSize, TERM_NOISE * largestRowTerm());
        int worst = -1;
        double largest = noise;
        for (int t = 0; t < space.activeCount; t++) {
            int index = space.active[t];
            double excess = Vectors.excess(multipliers[t], leastMultiplier(index), mostMultiplier(index))
                    * constraints.norm[index];
            if (leastIndex ? excess > noise && (worst < 0 || index < space.active[worst]) : excess > largest) {
                largest = excess;
                worst = t;
            }
        }
        if (worst < 0) {
            return false;
        }
        lastReleased = space.active[worst];
        lastExcess = largest;
        if (multipliers[worst] > 0) {
            constraints.activity[lastReleased] = mostMultiplier(lastReleased) == 0 ? Activity.FREE : Activity.BELOW;
        } else {
            constraints.activity[lastReleased] = leastMultiplier(lastReleased) == 0 ? Activity.FREE : Activity.ABOVE;
        }
        space.release(worst);
        return true;
    }

    private double largestRowTerm() {
        double largest = 0;
        for (int t = 0; t < space.activeCount; t++) {
            if (space.active[t] >= constraints.variables) {
                largest = Vectors.larger(largest, multiplierTerm(t));
            }
        }
        return largest;
    }

    private double mostMultiplier(int index) {
        return constraints.activity[index] == Activity.LOWER || constraints.isEquality(index) ? strength(index) : 0;
    }

    private double leastMultiplier(int index) {
        return constraints.activity[index] == Activity.UPPER || constraints.isEquality(index) ? -strength(index) : 0;
    }

    private double strength(int index) {
        boolean givesWay = constraints.elastic && index >= constraints.variables;
        return givesWay ? constraints.penalty[index] : Double.POSITIVE_INFINITY;
    }
}
