package io.sqp4j.core.loop;

import io.sqp4j.Iteration;
import io.sqp4j.Listener;
import io.sqp4j.Result.Count;
import io.sqp4j.Status;
import io.sqp4j.core.certificate.Ending;
import io.sqp4j.core.certificate.Judge;
import io.sqp4j.core.certificate.Ruling;
import io.sqp4j.core.certificate.Snapshot;
import io.sqp4j.core.certificate.StoppingTest;
import io.sqp4j.core.fit.Fit;
import io.sqp4j.core.fit.RunawayWatch;
import io.sqp4j.core.method.Method;
import io.sqp4j.core.method.Methods;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.method.Progress.Kind;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.run.BackOff;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.run.Trace;
import io.sqp4j.core.scaling.ScaleEstimator;
import io.sqp4j.core.step.Subproblems;
import io.sqp4j.spi.support.Checkpoint;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One attempt's iteration, in the order of docs/algorithm.md. The methods propose and the judge answers questions; this class
 * decides, and has its {@link Position} carry that out. A private method that returns no ending lets the attempt go on.
 */
@SuppressWarnings("ReferenceEquality") // A method's role is known by its identity.
public final class Loop {
    /** A radius that shrank in the old units says little about the new, so it starts again from at least this. */
    private static final double RADIUS_AFTER_RESCALING = 0.1;

    /** A radius that one problem's kink or noise has shrunk further says nothing about the next problem. */
    private static final double LEAST_INHERITED_RADIUS = 1e-4;

    /** A solution of reduced accuracy is worth as many iterations again as it took, and this many more. */
    private static final int POLISHING_ITERATIONS = 30;

    /** An answer's multipliers may be missing or wrong. They are estimated in the user's units, in natural ones, and then in
     * ones that show what the last estimate missed. */
    private static final int MULTIPLIER_ESTIMATES = 4;

    public final Position position;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final Subproblems subproblems;
    private final ScaleEstimator scales;
    private final Judge judge;
    private final StoppingTest firstOrder;
    private final Methods methods;
    private final Method activeSet;
    private final Trace trace;
    private final RestartPolicy restarts;
    private final DifferenceControl differences;
    private final ChangeOver changeOver;
    private final @Nullable RunawayWatch runaway;
    private final IterationView last;

    /** The scale is looked at again after two iterations, and then whenever their number has doubled. */
    private final BackOff rescalings = new BackOff(2, 2, 0);

    private Method method;

    /** The method that leads up to the active-set one, if any. Its points are judged only once it has handed over. */
    private @Nullable Method opener;

    /** Whether restoration took the last step, and so may go on where it left off. */
    private boolean wasRestoring;

    private int firstIteration;
    private boolean hasDiagnosedEarly;

    /** The last iterate of a paused attempt, which need not be its best: a filter lets steps give up feasibility. */
    private @Nullable Snapshot pausedAt;

    /** A point that passed at reduced accuracy, to return to if going on comes to nothing. */
    private @Nullable Bookmark fallback;

    private int endOfPolishing;
    private int mostIterations;

    /** The minimised objective of the solve's feasible start, in the user's units; +∞ if it has none. */
    private double ceiling = Double.POSITIVE_INFINITY;

    private boolean seeksFeasibility;
    private Opening opening = Opening.ACTIVE_SET;
    private @Nullable Bounds rereadBounds;
    private boolean isPaused;
    private boolean wasAborted;

    /** What listeners are shown: the user's variables at a point, and whether there is a radius. */
    public record Display(UnaryOperator<double[]> variables, boolean hasRadius) {}

    public Loop(
            Evaluator evaluator,
            Iterate iterate,
            Subproblems subproblems,
            ScaleEstimator scales,
            Judge judge,
            Methods methods,
            @Nullable Fit fit,
            Display display) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.subproblems = subproblems;
        this.scales = scales;
        this.judge = judge;
        this.methods = methods;
        firstOrder = judge.firstOrder;
        trace = evaluator.trace;
        activeSet = methods.activeSet();
        method = activeSet;
        position = new Position(evaluator, iterate, subproblems, scales, judge, fit);
        restarts = new RestartPolicy(evaluator);
        differences = new DifferenceControl(evaluator.missing, firstOrder, position);
        changeOver = new ChangeOver(evaluator, iterate, subproblems, firstOrder);
        runaway = fit != null && RunawayWatch.suits(evaluator, fit, methods.fit() != null)
                ? new RunawayWatch(evaluator, fit)
                : null;
        last = new IterationView(evaluator, iterate, firstOrder, display.variables, display.hasRadius);
    }

    /**
     * Begins an attempt at the position's start.
     *
     * @param radius one to go on with unless it is wider than the usual one; see {@link #abandon}
     */
    public void begin(Opening opening, double radius) {
        firstIteration = last.number();

        rescalings.reset();
        hasDiagnosedEarly = false;
        opener = null;
        fallback = null;
        mostIterations = Integer.MAX_VALUE;
        restarts.begin();
        this.opening = opening;
        changeOver.begin((isWarm() || opening == Opening.ACTIVE_SET_WHILE_CHEAP) && evaluator.bounds.hasInequalities());
        Checkpoint.reach();
        position.begin();
        adopt(activeSet.enter());
        startAfresh();
        if (runaway != null) {
            runaway.begin(iterate.current());
        }
        Checkpoint.reach();
        seeksFeasibility = opening == Opening.FEASIBILITY_FIRST;
        if (firstOrder.isFeasible()) {
            ceiling = Math.min(ceiling, position.best.objective);
        }
        if (seeksFeasibility) {
            subproblems.radius.startSmall();
            method = firstOrder.isFeasible() ? activeSet : methods.restoration();
        } else {
            open(opening == Opening.BARRIER ? methods.barrier() : methods.fit());
        }
        subproblems.radius.inherit(radius);
    }

    /** Has the attempt that has just begun stall after so many iterations. */
    public void limitTo(int iterations) {
        mostIterations = iterations;
    }

    /** Judges an answer that is given in the user's units, and makes no attempt. */
    public Ruling examine(double[] x, double[] multipliers) {
        position.reset(false);
        if (!position.startAt(x, multipliers, false, new double[x.length])) {
            return Ruling.undefined(evaluator.callbacks.lastUndefined());
        }
        Ruling outside = judge.certifier.judgeBounds(x);
        if (outside != null) {
            return outside;
        }

        position.begin();
        differences.verify();
        Ruling ruling = judge.certifier.judge();
        for (int tries = 0; tries < MULTIPLIER_ESTIMATES && ruling.mayImprove(true); tries++) {
            if (tries > 0) {
                changeScale(tries == 1 ? scales.atStart(iterate.current(), true, false) : position.refocus());
            }
            position.adopt(subproblems.estimateMultipliers().multipliers);
            position.measureNoise();
            ruling = ruling.orBetter(judge.certifier.judge());
        }
        position.adopt(judge.certifier.multipliers());
        return ruling.passed() && ((judge.findsLowerPoint() && judge.trialIsFeasible()) || judge.leavesSaddle())
                ? judge.certifier.refuteByTrial()
                : ruling;
    }

    /** Forgets the starts of earlier attempts, which no solution could be worse than. */
    public void forgetStarts() {
        ceiling = Double.POSITIVE_INFINITY;
    }

    /**
     * Iterates until the attempt ends. A limit pauses it, for {@link #resume}.
     *
     * @param cutoff the value that the minimised objective must be able to beat, in the user's units
     */
    public Ending run(@Nullable Listener listener, double cutoff) {
        isPaused = false;
        wasAborted = false;
        Ending ending = null;
        try {
            while (ending == null) {
                ending = iterate(listener, cutoff);
            }
        } catch (SolveAborted aborted) {
            wasAborted = true;
            ending = Ending.of(aborted);
        }
        boolean givesUp = switch (ending.status()) {
            case OPTIMAL, REDUCED_ACCURACY, UNBOUNDED, CUT_OFF, CANCELLED -> false;
            default -> true;
        };
        if (givesUp && fallback != null) {
            position.returnTo(fallback);
            return Ending.REDUCED_ACCURACY;
        }
        return conclude(ending);
    }

    private @Nullable Ending iterate(@Nullable Listener listener, double cutoff) {
        if (differences.keepUp(last.relativeStepSize()) && !last.accepted() && !isRestoring()) {
            restart(Rule.SHARPER_DIFFERENCES);
        }
        boolean goesOn = listener == null || listener.onIteration(shown());
        Ending ending = method == opener ? null : test(goesOn);
        if (ending == null) {
            ending = goesOn ? supervise(cutoff) : Ending.STOPPED_BY_LISTENER;
        }
        if (ending == null) {
            ending = propose();
        }
        return ending == null ? step() : ending;
    }

    /** Judges the current point. A verdict may first change the scale, which the restart policy allows only a few times. */
    private @Nullable Ending test(boolean goesOn) {
        Ending ending = null;
        while (ending == null && judge.isMinimum()) {
            ending = atMinimum();
        }
        if (ending != null || !goesOn) {
            return ending;
        }
        if (judge.divergence.isUnbounded()) {
            return judge.divergence.hasDrifted() ? Ending.DRIFTED : Ending.UNBOUNDED;
        }
        if (last.progress.isDeadEnd() || judge.stall.isStalled()) {
            return atDeadEnd(last.progress.kind);
        }
        if (hasDiagnosedEarly || !judge.suspectsFunctions() || !trace.uses(Rule.EARLY_DIAGNOSIS)) {
            return null;
        }
        hasDiagnosedEarly = !adoptsScale(false);
        if (hasDiagnosedEarly && isMinimumWithinNoise()) {
            return certify();
        }
        return hasDiagnosedEarly ? judge.diagnose() : null;
    }

    /** Ends an attempt that is not worth going on with, and keeps the scale and the aim of any other up to date. */
    private @Nullable Ending supervise(double cutoff) {
        evaluator.callbacks.budget.check();
        if (iterations() > mostIterations || (fallback != null && iterations() > endOfPolishing)) {
            return Ending.STALLED;
        }
        if (judge.rulesOut(cutoff)) {
            return Ending.CUT_OFF_BY_BOUND;
        }
        if (runaway != null
                && (method != opener || method == methods.fit())
                && firstOrder.isFeasible()
                && runaway.isRunningAway(iterate.current(), iterations())
                && trace.uses(Rule.RUNAWAY_FIT)) {
            return Ending.RUNNING_AWAY;
        }
        if (method == opener) {
            return null;
        }
        if (changeOver.isDue(iterations(), last.progress.kind == Kind.REJECTED && !last.restoring())) {
            return tooCostly();
        }
        if (rescalings.isDue(iterations()) && trace.isOn(Rule.PERIODIC_RESCALING)) {
            rescalings.postpone(iterations());
            if (adoptsScale(false)) {
                trace.note(Rule.PERIODIC_RESCALING);
            }
        }
        if (judge.divergence.hasRunAway() && trace.uses(Rule.DIVERGENCE)) {
            // Only feasibility remains to be shown.
            method = methods.restoration();
        }
        return null;
    }

    /** Has some method get a step ready. */
    private @Nullable Ending propose() {
        while (true) {
            Goal goal = firstOrder.isFirstOrder()
                    ? Goal.NEGATIVE_CURVATURE
                    : changeOver.isOnTrial(iterations()) ? Goal.SETTLED_MINIMUM : Goal.MINIMUM;
            Progress proposal = adopt(method.propose(goal));
            Ending ending = null;
            switch (proposal.kind) {
                case STATIONARY -> ending = atMinimum();
                case UNVERIFIED -> differences.verify();
                case HAND_OVER -> handOver(proposal.cause());
                case TOO_COSTLY -> ending = tooCostly();
                case LOST_IN_NOISE -> ending = certifyDespiteNoise();
                default -> {
                    return follow(proposal);
                }
            }
            if (ending != null) {
                return ending;
            }
        }
    }

    /** Tries the step, which counts as an iteration. */
    private @Nullable Ending step() {
        if (!evaluator.callbacks.budget.allowsIteration(last.number())) {
            return Ending.ITERATION_LIMIT;
        }
        if (isRestoring()) {
            judge.secondOrder.forget();
            if (!wasRestoring) {
                trace.note(Rule.RESTORATION);
                method.begin();
            }
        }
        wasRestoring = isRestoring();
        evaluator.callbacks.statistics.add(Count.ITERATIONS);
        Progress progress = position.take(method.attempt());
        Progress lesson = position.take(method.learn(progress));
        last.record(method.step(), lesson.isDeadEnd() ? lesson : progress, method.isRestoring());
        if (lesson.kind != Kind.READY) {
            position.observe();
        }
        if (method == activeSet && last.accepted()) {
            judge.noteAccepted(method.step());
            if (judge.doubtsMultipliers()) {
                position.adoptIfBetter(subproblems.estimateMultipliers());
            }
        }
        if (method != opener) {
            firstOrder.noteIteration(last.relativeStepSize(), last.accepted());
        }
        return follow(method.next(last.progress));
    }

    /** Does what a method asks for between two steps. */
    private @Nullable Ending follow(Progress request) {
        switch (request.kind) {
            case HAND_OVER -> handOver(request.cause());
            case RESTART -> restart(request.cause());
            case ACCEPTED -> {
                position.take(request);
                position.observe();
                return follow(method.next(Progress.READY));
            }
            default -> {}
        }
        if (request.isDeadEnd() && method == opener && (isWarm() || mostIterations < Integer.MAX_VALUE)) {
            // No other attempt may follow these, so the active-set step has its turn here.
            handOver(Rule.CROSSOVER);
            return null;
        }
        return request.isDeadEnd() ? Ending.STALLED : null;
    }

    private @Nullable Ending atMinimum() {
        // The certificate stops counting an objective at the tolerance, so only the scale can tell one that is tiny
        // throughout.
        boolean isTiny =
                Math.abs(iterate.current().objective) * evaluator.scaling.objective() < evaluator.tolerances.optimality;
        return (evaluator.missing != null || isTiny) && adoptsScale(true) ? null : certify();
    }

    private @Nullable Ending certifyDespiteNoise() {
        position.measureNoise();
        return certify();
    }

    /** The only way to a solved ending. While the certificate objects, the search goes on in a scale that shows its objection. */
    private @Nullable Ending certify() {
        if (judge.divergence.hasDrifted()) {
            return Ending.DRIFTED;
        }
        Ruling ruling = judge.certifier.judge();
        // The barrier pushes away from bounds along any flat direction, until the objective is all cancellation.
        // Asking for that method builds it, so that comes last.
        if (opener != null
                && judge.divergence.hidesViolations()
                && judge.certifier.restsOnRoundOff()
                && opener == methods.barrier()) {
            return Ending.DRIFTED;
        }
        // If short steps from a feasible point lead out there too, that is where the solution lies.
        if (ruling.passed() && opening != Opening.FEASIBILITY_FIRST && judge.divergence.showsViolations()) {
            return Ending.DRIFTED;
        }
        if (ruling.passed() && judge.isAbove(ceiling)) {
            return Ending.WORSE_THAN_START;
        }
        if (ruling.passed() && trace.isOn(Rule.LOWER_POINT_NEARBY) && judge.findsLowerPoint()) {
            if (restart(Rule.LOWER_POINT_NEARBY)) {
                fallback = null;
                return null;
            }
            if (judge.trialIsFeasible()) {
                fallback = null;
                return Ending.refused(judge.certifier.refuteByTrial());
            }
        }
        if (ruling.passed() && firstOrder.reportsBetterWith(judge.certifier.multipliers())) {
            position.adopt(judge.certifier.multipliers());
        }
        Ending ending = judge.endingOf(ruling);
        if (ending.status() != Status.OPTIMAL && ending.status().isSolved()) {
            endOfPolishing = fallback == null ? 2 * iterations() + POLISHING_ITERATIONS : endOfPolishing;
            fallback = position.mark();
        }
        return ruling.mayImprove(!scales.isOverruled() && !ruling.passed()) && restart(Rule.REFUSAL) ? null : ending;
    }

    /** Tries each remedy in turn, before it believes that no step makes progress. */
    private @Nullable Ending atDeadEnd(Kind kind) {
        boolean hasSharpened = differences.verify();
        if (hasSharpened) {
            restart(Rule.SHARPER_DIFFERENCES);
        }
        if (hasSharpened || adoptsScale(true)) {
            startAfresh();
            return null;
        }
        if (firstOrder.isNearlyFeasible() && restart(Rule.RELAXED_FEASIBILITY)) {
            return null;
        }
        if (judge.divergence.hasDrifted() && !seeksFeasibility) {
            return Ending.DRIFTED;
        }
        if ((kind != Kind.LEAST_VIOLATION && isMinimumWithinNoise()) || judge.isNearMinimum()) {
            Ending ending = certify();
            // A matrix that was learned along the way may be all that keeps it from full accuracy.
            boolean mayImprove = ending != null && !subproblems.hessian.isExact() && ending.status() != Status.OPTIMAL;
            return mayImprove && restart(Rule.STALL) ? null : ending;
        }
        if (kind == Kind.LEAST_VIOLATION) {
            if (judge.findsLessViolation() && restart(Rule.LOWER_POINT_NEARBY)) {
                return null;
            }
            return evaluator.structure.hasLinearConstraintsOnly ? Ending.LINEARLY_INFEASIBLE : Ending.INFEASIBLE;
        }
        if (kind == Kind.UNDEFINED) {
            return Ending.undefined("at every point tried next", evaluator.callbacks.lastUndefined());
        }
        Ending explained = judge.diagnose();
        return explained != null ? explained : restart(Rule.STALL) ? null : Ending.STALLED;
    }

    /** Gives a point that no step can leave the best multipliers, and the benefit of its noise. */
    private boolean isMinimumWithinNoise() {
        if ((evaluator.missing != null && !evaluator.missing.isVerified()) || !judge.certifier.rowsHoldNearly()) {
            return false;
        }
        position.adoptIfBetter(subproblems.step.solution);
        position.adoptIfBetter(subproblems.estimateMultipliers());
        position.measureNoise();
        return judge.isMinimumWithinNoise();
    }

    private void open(@Nullable Method first) {
        Progress entry = first == null ? Progress.STUCK : first.enter();
        if (first == null || entry.isDeadEnd()) {
            return;
        }
        if (entry.isAccepted()) {
            position.jump();
        }
        Checkpoint.reach();
        first.begin();
        if (isWarm()) {
            first.stayNear();
        }
        opener = first;
        method = first;
        position.observe();
        follow(first.next(Progress.READY));
    }

    private void handOver(Rule cause) {
        if (cause == Rule.RESTORATION) {
            method = methods.restoration();
            return;
        }
        trace.note(cause);
        Method earlier = method;
        method = activeSet;
        if (seeksFeasibility && firstOrder.isFeasible()) {
            judge.divergence.noteFeasible();
        }
        seeksFeasibility &= !firstOrder.isFeasible();
        if (cause == Rule.CROSSOVER) {
            mostIterations = Math.min(mostIterations, iterations() + ChangeOver.MOST_ITERATIONS);
            position.take(earlier.leave());
            startAfresh();
            if (firstOrder.isFirstOrder() && earlier.showsMinimum()) {
                judge.secondOrder.noteMinimum();
            }
        } else if (cause == Rule.END_OF_FIT && earlier.showsMinimum()) {
            judge.secondOrder.noteMinimum();
            activeSet.begin();
        } else if (cause == Rule.END_OF_FIT) {
            position.beginMeasures();
            activeSet.begin();
        }
    }

    /** Clears the filter, with whatever else the cause has made stale, and returns whether the policy allowed it. */
    private boolean restart(Rule cause) {
        if (!restarts.grants(cause, iterate.current(), iterations())) {
            return false;
        }
        switch (cause) {
            case SHARPER_DIFFERENCES, BLOCKED_BY_FILTER -> activeSet.begin();
            case WATCHDOG -> method.clearFilter();
            case NEW_SCALE -> {}
            case REFUSAL -> {
                changeScale(position.refocus());
                judge.secondOrder.forget();
                firstOrder.distrust();
                startAfresh();
            }
            case RELAXED_FEASIBILITY -> {
                position.relaxFeasibility();
                startAfresh();
            }
            case LOWER_POINT_NEARBY -> {
                position.take(Progress.ACCEPTED);
                position.beginMeasures();
                startAfresh();
            }
            case STALL -> {
                position.reweighRows();
                subproblems.forgetLearnedCurvature();
                startAfresh();
            }
            default -> throw new IllegalArgumentException(cause + " is no cause for a restart");
        }
        return true;
    }

    /** Goes on from the current point as if it were the start. */
    private void startAfresh() {
        method = activeSet;
        wasRestoring = false;
        last.record(null, Progress.ACCEPTED, false);
        judge.stall.reset();
        activeSet.begin();
    }

    private boolean adoptsScale(boolean isAtRest) {
        Scaling proposal = scales.onTheWay(iterate.current(), isAtRest);
        if (proposal.isIdentity() || !restart(Rule.NEW_SCALE)) {
            return false;
        }
        changeScale(proposal);
        activeSet.clearFilter();
        return true;
    }

    private void changeScale(Scaling change) {
        change.keepInRange(evaluator.scaling);
        restarts.rescale(change);
        position.changeScale(change);
        subproblems.radius.raiseTo(RADIUS_AFTER_RESCALING);
        method = isRestoring() && !firstOrder.isFeasible() ? method : activeSet;
        wasRestoring = false;
    }

    /** Takes and measures any multipliers that come without a step. */
    private Progress adopt(Progress progress) {
        if (position.take(progress).duals != null) {
            firstOrder.measure();
        }
        return progress;
    }

    /** A cold attempt makes way for the next. A warm one has a point that is worth keeping. */
    private @Nullable Ending tooCostly() {
        trace.note(Rule.CHANGE_OVER);
        if (!isWarm()) {
            return Ending.TOO_COSTLY;
        }
        changeOver.begin(false);
        subproblems.forgetFactors();
        open(methods.barrier());
        return null;
    }

    private boolean isWarm() {
        return opening == Opening.WARM;
    }

    private boolean isRestoring() {
        return method != activeSet && method != opener;
    }

    private int iterations() {
        return last.number() - firstIteration;
    }

    private Iteration shown() {
        last.radius = Double.isNaN(method.radius()) ? activeSet.radius() : method.radius();
        return last;
    }

    private Ending conclude(Ending ending) {
        switch (ending.status()) {
            case OPTIMAL, REDUCED_ACCURACY, UNBOUNDED -> position.keep(position.best);
            case INFEASIBLE -> {
                if (position.best.infeasibility() <= evaluator.tolerances.feasibility()) {
                    // A feasible point has been seen, so it is the method that failed, not the problem.
                    return Ending.STALLED;
                }
                position.keep(position.best);
            }
            case ITERATION_LIMIT, EVALUATION_LIMIT, TIME_LIMIT, CANCELLED, CUT_OFF -> pause();
            default -> {}
        }
        return ending;
    }

    /** Leaves the attempt so that a later solve can go on with it, or take its working set. */
    private void pause() {
        try {
            pausedAt = pausedAt == null ? new Snapshot(evaluator) : pausedAt;
        } catch (OutOfMemoryError full) {
            // The best point still serves the result, and the next solve.
            return;
        }
        // The next solve's own counts begin at 0.
        firstIteration -= last.number();
        changeOver.pause();
        firstOrder.measure();
        if (method == opener) {
            position.take(method.leave());
            position.observe();
        }
        position.keep(pausedAt);
        isPaused = true;
    }

    /** Returns the last iterate if a limit has paused the attempt, and otherwise null. */
    public @Nullable Snapshot pausedAt() {
        return isPaused ? pausedAt : null;
    }

    /** Readies a paused attempt to run on, with its method, radius and filter. Returns false if the problem has changed. */
    public boolean resume() {
        if (!isPaused) {
            return false;
        }
        rereadBounds = rereadBounds == null ? new Bounds(evaluator.structure) : rereadBounds;
        if (!position.problemIsUnchanged(rereadBounds)) {
            return false;
        }
        trace.note(Rule.WARM_START);
        trace.note(Rule.RESUMED);
        subproblems.model.forgetHessian();
        if (wasAborted) {
            subproblems.forgetFactors();
        }
        follow(method.next(Progress.READY));
        return true;
    }

    /** Returns whether a warm attempt has turned to the barrier step. */
    public boolean hasChangedOver() {
        return isWarm() && opener != null && opener != methods.fit();
    }

    /** Returns a copy of the solution that the attempt has ended at. */
    public Bookmark mark() {
        return position.mark();
    }

    /** Gives up the attempt for an earlier one's solution. */
    public void returnTo(Bookmark solution) {
        isPaused = false;
        position.returnTo(solution);
    }

    /** Gives up any paused attempt, and returns its radius for a changed problem to go on with; +∞ if there is none. */
    public double abandon() {
        double radius =
                isPaused ? Math.max(subproblems.radius.value(), LEAST_INHERITED_RADIUS) : Double.POSITIVE_INFINITY;
        isPaused = false;
        return radius;
    }
}
