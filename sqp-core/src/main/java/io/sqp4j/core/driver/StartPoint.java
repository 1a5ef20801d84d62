package io.sqp4j.core.driver;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Option;
import io.sqp4j.Problem;
import io.sqp4j.Result.Phase;
import io.sqp4j.WarmStart;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.recovery.Path;
import io.sqp4j.core.termination.Snapshot;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Puts the iterate at a point within the bounds where the problem is defined, and chooses the working scale there. */
final class StartPoint {
    /** Relative moves away from a start where the problem is undefined, as log x or x / |x| are at the default 0. */
    private static final double[] ESCAPES = {1e-2, -1e-2, 1, -1};

    private final SolverContext context;
    private final Evaluator evaluator;
    private final Iterate iterate;
    private final FirstWorkingSet workingSet;
    private final Displacement displacement;

    /** The start in the user's units, which later paths return to. */
    final double[] userStart;

    private final double[] start;
    private final double[] multipliers;
    private @Nullable DomainSearch domainSearch;

    StartPoint(SolverContext context) {
        this.context = context;
        evaluator = context.evaluator;
        iterate = context.iterate;
        workingSet = new FirstWorkingSet(evaluator, context.step.solution.activity);
        displacement = new Displacement(evaluator.bounds);
        userStart = new double[evaluator.structure.variableCount];
        start = new double[userStart.length];
        multipliers = new double[evaluator.structure.constraintCount];
    }

    /** Reads the problem's own start, with a given point, if there is one, in place of the problem's. */
    void read(double @Nullable [] given) {
        Problem problem = evaluator.structure.problem;
        if (given == null) {
            Arrays.fill(userStart, 0);
            problem.start(userStart);
        } else if (given.length == userStart.length) {
            Vectors.copy(given, userStart);
        } else {
            throw new InvalidProblemException("the start point has length " + given.length + ", but the problem has "
                    + userStart.length + " variables");
        }
        Arrays.fill(multipliers, 0);
        problem.startMultipliers(multipliers);
        double[] boundMultipliers = start;
        Arrays.fill(boundMultipliers, 0);
        problem.startBoundMultipliers(boundMultipliers);
        check(boundMultipliers);
        if (Vectors.maxAbs(boundMultipliers) > 0) {
            workingSet.infer(userStart, multipliers, boundMultipliers);
        }
    }

    /** Takes a warm start of the problem's shape. */
    void take(WarmStart given) {
        Vectors.copy(given.point(), userStart);
        Vectors.copy(given.multipliers(), multipliers);
        double[] boundMultipliers = given.boundMultipliers();
        check(boundMultipliers);
        workingSet.infer(userStart, multipliers, boundMultipliers);
        workingSet.take(given);
    }

    /** Takes an earlier solve's end as the start. */
    void resume(Snapshot earlier) {
        Vectors.copy(earlier.x, userStart);
        Vectors.copy(earlier.multipliers, multipliers);
    }

    /** Evaluates a path's first point, and returns false if the problem is undefined all around it. */
    boolean begin(Path path) {
        context.rescale(context.scales.declared());
        placeStart();
        if (path != Path.WARM && evaluator.missing != null) {
            context.rescale(context.scales.forDifferences(start));
            placeStart();
        }
        if (path == Path.CAUTIOUS || path.isLongShot()) {
            Arrays.fill(multipliers, 0);
        }
        evaluator.scaling.scaleMultipliers(multipliers);
        iterate.setMultipliers(multipliers);
        evaluator.scaling.unscaleMultipliers(multipliers);
        context.best.takeUnevaluated(start);
        context.statistics.switchTo(Phase.OTHER);
        if (!evaluate()) {
            return false;
        }
        if (path == Path.SCATTERED) {
            displacement.scatter(iterate.current().x, context.restarts.scatteredPaths() + 1, iterate.trial().x);
            moveIfDefined();
        }
        if (path.usesBarrier() && hasFlatViolatedRow()) {
            displacement.leaveFlatRows(iterate.current(), iterate.trial().x);
            moveIfDefined();
        }
        if (path != Path.WARM) {
            chooseScale(path == Path.OTHER_UNITS || path == Path.CENTRAL);
        }
        evaluator.violation.fixTolerances();
        iterate.remeasure();
        if (path == Path.CAUTIOUS || path == Path.DISTANT) {
            displacement.displace(iterate.current().x, path == Path.DISTANT ? 1 : ESCAPES[0], iterate.trial().x);
            moveIfDefined();
        }
        return true;
    }

    boolean hasFlatViolatedRow() {
        return displacement.hasFlatViolatedRow(iterate.current());
    }

    /** Refuses a start that is not finite, and gives its multipliers the signs of the objective that is minimised. */
    private void check(double[] boundMultipliers) {
        Problem problem = evaluator.structure.problem;
        int variable = Vectors.firstNonFinite(userStart);
        if (variable >= 0) {
            throw notFinite("variable " + problem.variableName(variable), userStart[variable]);
        }
        int row = Vectors.firstNonFinite(multipliers);
        if (row >= 0) {
            throw notFinite("the multiplier of constraint " + problem.constraintName(row), multipliers[row]);
        }
        variable = Vectors.firstNonFinite(boundMultipliers);
        if (variable >= 0) {
            throw notFinite(
                    "the bound multiplier of variable " + problem.variableName(variable), boundMultipliers[variable]);
        }
        Vectors.scale(evaluator.structure.sign, multipliers);
        Vectors.scale(evaluator.structure.sign, boundMultipliers);
    }

    private void placeStart() {
        Vectors.copy(userStart, start);
        evaluator.scaling.scalePoint(start);
        evaluator.bounds.moveInside(start);
    }

    /** Evaluates the start, or a point near it. Returns false if none is defined. */
    private boolean evaluate() {
        Point point = iterate.trial();
        Vectors.copy(start, point.x);
        boolean isDefined = evaluator.constraints(point) && evaluator.objective(point);
        if (isDefined) {
            context.best.takeValues(point);
            isDefined = evaluator.derivatives(point);
        }
        for (int attempt = 0; !isDefined && attempt < ESCAPES.length; attempt++) {
            displacement.displace(start, ESCAPES[attempt], point.x);
            isDefined = evaluator.everything(point);
        }
        if (!isDefined && multipliers.length > 0) {
            if (domainSearch == null) {
                domainSearch = new DomainSearch(context);
            }
            isDefined = domainSearch.findsDomainFrom(start);
        }
        if (isDefined) {
            context.best.takeValues(iterate.trial());
            moveToTrial();
        }
        return isDefined;
    }

    private void chooseScale(boolean overrules) {
        Option.Hessian kind = context.hessian.kind();
        boolean hasHessian = kind == Option.Hessian.EXACT || kind == Option.Hessian.GAUSS_NEWTON;
        Scaling change = context.scales.atStart(iterate.current(), hasHessian, overrules);
        context.rescale(change);
        if (evaluator.missing != null && !change.isIdentity()) {
            // The differences had the wrong lengths, and the functions' units came from those.
            context.differenceAgain();
            context.rescale(context.scales.atStart(iterate.current(), hasHessian, overrules));
        }
    }

    private void moveIfDefined() {
        if (evaluator.everything(iterate.trial())) {
            moveToTrial();
        }
    }

    private void moveToTrial() {
        evaluator.violation.calibrate(iterate.trial());
        iterate.moveToTrial();
    }

    private static InvalidProblemException notFinite(String what, double value) {
        return new InvalidProblemException(what + " starts at " + value + "; a start must be finite");
    }
}
