package io.sqp4j.core.search;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Problem;
import io.sqp4j.Result.Phase;
import io.sqp4j.SolveRequest;
import io.sqp4j.WarmStart;
import io.sqp4j.core.certificate.Snapshot;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.loop.Position;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.step.Subproblems;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads the start of each attempt, and leads the position to a point near it where the problem is defined. */
final class Starts {
    /** Relative moves away from a start where the problem is undefined, as log x or x / |x| are at the default 0. */
    private static final double[] ESCAPES = {1e-2, -1e-2, 1, -1};

    private final Subproblems subproblems;
    private final Position position;
    private final Evaluator evaluator;
    private final Iterate iterate;
    private final FirstWorkingSet workingSet;
    private final StartMaker maker;

    /** The start in the user's units, which later attempts return to. */
    final double[] userStart;

    private final double[] start;
    private final double[] multipliers;
    private @Nullable DomainSearch domainSearch;

    /** The request whose start has yet to be read, if any. */
    private @Nullable SolveRequest unread;

    /** Whether the latest attempt goes on where the last solve ended. */
    boolean keepsUnits;

    Starts(Evaluator evaluator, Iterate iterate, Subproblems subproblems, Position position) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.subproblems = subproblems;
        this.position = position;
        workingSet = new FirstWorkingSet(evaluator, subproblems.step.solution.activity);
        maker = new StartMaker(evaluator.bounds.variableLower, evaluator.bounds.variableUpper);
        userStart = new double[evaluator.structure.variableCount];
        start = new double[userStart.length];
        multipliers = new double[evaluator.structure.constraintCount];
    }

    /** Notes the start of the next attempt, which later ones return to unless it is warm. */
    void expect(SolveRequest request) {
        unread = request;
    }

    /** Takes an earlier solve's end as the start of the next attempt. */
    void resume(Snapshot earlier) {
        Vectors.copy(earlier.x, userStart);
        Vectors.copy(earlier.multipliers, multipliers);
        unread = SolveRequest.warm();
    }

    /** Resets the position for an attempt, and reads its start if that is new. */
    void read(Attempt attempt) {
        SolveRequest request = unread;
        keepsUnits = request != null && request.isWarm() && request.warmStart().isEmpty();
        position.reset(keepsUnits);
        unread = attempt == Attempt.WARM_START ? SolveRequest.cold() : null;
        if (request != null && !request.isWarm()) {
            readOwn(request.point().orElse(null));
        } else if (request != null && !keepsUnits) {
            take(request.warmStart().orElseThrow());
        }
    }

    /**
     * Moves the position to the attempt's first point, and returns false if the problem is undefined all around it.
     *
     * @param number which central start to take. The first also takes the other choice of units
     */
    boolean place(Attempt attempt, int number) {
        if (attempt.compareTo(Attempt.BARRIER) > 0) {
            Arrays.fill(multipliers, 0);
        }
        evaluator.callbacks.statistics.switchTo(Phase.OTHER);
        if (!position.startAt(userStart, multipliers, keepsUnits, start) && !escapes()) {
            return false;
        }
        if (attempt.usesBarrier() && hasFlatViolatedRow() && evaluator.trace.uses(Rule.LEAVING_FLAT_ROWS)) {
            leaveFlatRows(iterate.current(), iterate.trial().x);
            position.startAtTrial();
        }
        if (attempt == Attempt.START_AS_ORIGIN) {
            position.centre();
        } else if (!keepsUnits) {
            position.chooseScale(attempt == Attempt.CENTRAL_BARRIER && number == 0);
        }

        if (attempt == Attempt.CENTRAL_BARRIER) {
            maker.centre(iterate.current().x, number, iterate.trial().x);
            position.startAtTrial();
        } else if (attempt == Attempt.FEASIBILITY_FIRST) {
            maker.displace(iterate.current().x, StartMaker.NEARBY, iterate.trial().x);
            position.startAtTrial();
        }
        return true;
    }

    /**
     * Returns whether a violated row has no slope, as x² + y² ≥ 1 has none at the default start. The barrier step and its
     * restoration see only the rows' linearisation, and would stay there for ever.
     */
    boolean hasFlatViolatedRow() {
        for (int row = 0; row < multipliers.length; row++) {
            if (isFlatAndViolated(iterate.current(), row)) {
                return true;
            }
        }
        return false;
    }

    /** Moves the variables of such rows by about a unit. */
    private void leaveFlatRows(Point point, double[] target) {
        Vectors.copy(point.x, target);
        SparseRows jacobian = point.jacobian;
        for (int row = 0; row < jacobian.rowCount; row++) {
            int end = isFlatAndViolated(point, row) ? jacobian.rowStart[row + 1] : 0;
            for (int k = jacobian.rowStart[row]; k < end; k++) {
                target[jacobian.column[k]] = maker.displaced(point.x, jacobian.column[k], 1);
            }
        }
    }

    private boolean isFlatAndViolated(Point point, int row) {
        return evaluator.bounds.rowExcess(row, point.constraints[row]) > 0 && point.jacobian.rowMax(row) == 0;
    }

    /** Looks for a start near one where the problem is undefined. */
    private boolean escapes() {
        for (int k = 0; k < ESCAPES.length && evaluator.trace.uses(Rule.PERTURBED_START); k++) {
            maker.displace(start, ESCAPES[k], iterate.trial().x);
            if (position.startAtTrial()) {
                return true;
            }
        }
        if (multipliers.length == 0 || !evaluator.trace.uses(Rule.DOMAIN_SEARCH)) {
            return false;
        }
        domainSearch =
                domainSearch == null ? new DomainSearch(evaluator, iterate, subproblems, position) : domainSearch;
        return domainSearch.findsDomainFrom(start);
    }

    /** Reads the problem's own start, with a given point, if there is one, in place of the problem's. */
    private void readOwn(double @Nullable [] given) {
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
    private void take(WarmStart given) {
        Vectors.copy(given.point(), userStart);
        Vectors.copy(given.multipliers(), multipliers);
        double[] boundMultipliers = given.boundMultipliers();
        check(boundMultipliers);
        workingSet.infer(userStart, multipliers, boundMultipliers);
        workingSet.take(given);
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

    private static InvalidProblemException notFinite(String what, double value) {
        return new InvalidProblemException(what + " starts at " + value + "; a start must be finite");
    }
}
