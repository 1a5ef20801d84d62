package io.sqp4j.core.scaling;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;

/**
 * Finds a variable's size from function values alone: the length over which some function bends, or changes by as much
 * as it is. It serves where no Hessian is supplied, and where differences cannot be trusted until the size is known.
 */
final class AxisProbe {
    private static final double STRIDE = 32;

    /** Enough strides to cross eighteen decades. */
    private static final int MOST_STRIDES = 12;

    /** A smaller change, relative to the function's value, may be round-off. */
    private static final double MEASURABLE = 1e3 * Math.ulp(1.0);

    /** A function bends if its change over half the length differs from half its change by this fraction of that change. */
    private static final double BEND = 0.1;

    /** The fraction of their values by which all variables move together, to show the curvature. */
    private static final double SHORT_MOVE = 1e-2;

    /** What the functions do over one length, in the order in which one function's answer overrides another's. */
    private enum Response {
        NONE,
        LINEAR,
        BENT,
        LARGE
    }

    private final Evaluator evaluator;
    private final double[] x;
    private final double[] far;
    private final double[] half;

    private int responses;
    private double objectiveChange;

    /** The largest change over the last length, relative to its function's size. */
    private double relativeChange;

    private double stationaryChange;

    AxisProbe(Evaluator evaluator) {
        this.evaluator = evaluator;
        x = new double[evaluator.structure.variableCount];
        far = new double[evaluator.structure.constraintCount];
        half = new double[far.length];
    }

    /** Returns the size, or zero if no function responds to the variable in a way that shows one. */
    double sizeOf(Point point, int variable) {
        double up = evaluator.bounds.variableUpper[variable] - point.x[variable];
        double down = point.x[variable] - evaluator.bounds.variableLower[variable];
        double room = Math.max(up, down);
        double move = Math.copySign(Math.min(1, room), up - down < 0 ? -1 : 1);
        stationaryChange = 0;
        Response response = respond(point, variable, move);
        return response.compareTo(Response.BENT) >= 0
                ? shorten(point, variable, move, response)
                : lengthen(point, variable, move, room);
    }

    /** Returns the objective's second-order term for a move by a variable's own value, as a mean over the variables; zero if it is undefined. */
    double meanCurvature(Point point) {
        double linear = point.objective;
        for (int j = 0; j < x.length; j++) {
            double up = evaluator.bounds.variableUpper[j] - point.x[j];
            double down = point.x[j] - evaluator.bounds.variableLower[j];
            double length =
                    Math.min(SHORT_MOVE * (0.5 + Vectors.scattered(j)) * Math.abs(point.x[j]), Math.max(up, down) / 2);
            x[j] = point.x[j] + (up >= down ? length : -length);
            linear += point.gradient[j] * (x[j] - point.x[j]);
        }
        double change = Math.abs(evaluator.callbacks.objective(x) - linear);
        return change > MEASURABLE * Math.abs(linear) ? 2 * change / (SHORT_MOVE * SHORT_MOVE * x.length) : 0;
    }

    private double lengthen(Point point, int variable, double move, double room) {
        for (int stride = 0; stride < MOST_STRIDES; stride++) {
            double linearSize = Math.min(room, Math.abs(move) / relativeChange);
            if (linearSize <= STRIDE * Math.abs(move)) {
                return linearSize;
            }
            boolean wasSeen = relativeChange > 0;
            move *= STRIDE;
            if (respond(point, variable, move).compareTo(Response.BENT) >= 0) {
                return Math.abs(move) / (wasSeen ? Math.sqrt(STRIDE) : 1);
            }
        }
        return 0;
    }

    private double shorten(Point point, int variable, double move, Response first) {
        double firstLength = Math.abs(move);
        double longestBent = 0;
        double changeThere = 0;
        Response response = first;
        int responding = 0;
        // If a function drops out below round-off before it straightens, it is stationary here.
        for (int stride = 0; stride < MOST_STRIDES && response != Response.NONE && responses >= responding; stride++) {
            if (response == Response.LINEAR) {
                return Math.abs(move) * Math.min(1 / relativeChange, Math.sqrt(STRIDE));
            }
            if (response == Response.BENT && longestBent == 0) {
                longestBent = Math.abs(move);
                changeThere = objectiveChange;
            }
            responding = response == Response.BENT ? responses : 0;
            move /= STRIDE;
            response = respond(point, variable, move);
        }
        // Then it bends at every length, and only a change far beyond its value shows that a length is too long.
        stationaryChange = changeThere;
        return longestBent < firstLength ? longestBent : 0;
    }

    /** Returns the objective's change over the last size, if the point was stationary along that axis, and otherwise zero. */
    double stationaryChange() {
        return stationaryChange;
    }

    private Response respond(Point point, int variable, double move) {
        Vectors.copy(point.x, x);
        Bounds bounds = evaluator.bounds;
        x[variable] = Vectors.clamp(x[variable] + move, bounds.variableLower[variable], bounds.variableUpper[variable]);
        double farObjective = evaluator.callbacks.objective(x);
        if (Double.isNaN(farObjective) || !evaluator.callbacks.constraints(x, far)) {
            return Response.LARGE;
        }
        x[variable] = point.x[variable] + move / 2;
        double halfObjective = evaluator.callbacks.objective(x);
        if (Double.isNaN(halfObjective) || !evaluator.callbacks.constraints(x, half)) {
            return Response.LARGE;
        }
        relativeChange = 0;
        responses = 0;
        objectiveChange = Math.abs(farObjective - point.objective);
        Response response = classify(point.objective, halfObjective, farObjective, Math.abs(point.objective), 0);
        for (int i = 0; i < far.length; i++) {
            double value = point.constraints[i];
            double terms = point.jacobian.rowMagnitude(i, point.x);
            double size = Math.max(Math.abs(value), bounds.nearestRowBound(i, value));
            // A row that is met has a value of round-off, which is no measure of a change.
            Response own = classify(value, half[i], far[i], Math.max(size, terms), terms);
            response = own.compareTo(response) > 0 ? own : response;
        }
        return response;
    }

    private Response classify(double base, double half, double far, double size, double terms) {
        double change = Math.max(Math.abs(far - base), Math.abs(half - base));
        if (change <= MEASURABLE * Math.max(terms, Math.abs(base))) {
            return Response.NONE;
        }
        responses++;
        relativeChange = Math.max(relativeChange, size > 0 ? change / size : Double.MIN_NORMAL);
        if (size > 0 && change > STRIDE * size) {
            return Response.LARGE;
        }
        return Math.abs(half - base - (far - base) / 2) > BEND * change ? Response.BENT : Response.LINEAR;
    }
}
