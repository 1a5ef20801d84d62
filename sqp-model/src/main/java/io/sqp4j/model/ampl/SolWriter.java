package io.sqp4j.model.ampl;

import io.sqp4j.Option;
import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.model.Conflict;
import java.io.IOException;
import java.io.Writer;
import org.jspecify.annotations.Nullable;

/** Writes a result as a text .sol file, which also serves a binary .nl file. */
final class SolWriter implements TextFiles.Content {
    private static final int REAL_ON_VARIABLES = Suffixes.REAL | Suffixes.ON_VARIABLES;
    private static final double[] NONE = {};

    /** The code of a model that was not read or not taken, after those of the failures. */
    private static final int REFUSED = 504;

    private final Outline outline;
    private final int objective;
    private final boolean endsWithValues;
    private final boolean maximize;
    private final SolClient client;
    private final int code;
    private final String message;
    private final double[] point;
    private final double[] multipliers;
    private final double[] boundMultipliers;
    private final @Nullable Conflict conflict;

    SolWriter(
            Header header,
            boolean maximize,
            SolClient client,
            Result result,
            String remark,
            @Nullable Conflict conflict) {
        this.conflict = conflict;
        outline = header.outline;
        objective = header.objective;
        endsWithValues = client == SolClient.AS_HEADER_ASKS && !header.wantsSuffixes;
        this.maximize = maximize;
        this.client = client;
        message = result.message() + remark;
        point = result.point();
        multipliers = result.multipliers();
        boundMultipliers = result.boundMultipliers();
        Status status = result.status();
        if (!fits(point, header.variables, status) || !fits(multipliers, header.constraints, status)) {
            throw new IllegalArgumentException("the result has " + point.length + " variables and "
                    + multipliers.length + " constraints, but the .nl file has " + header.variables + " and "
                    + header.constraints);
        }
        boolean isFeasible = point.length == header.variables
                && result.infeasibility() <= result.options().get(Option.FEASIBILITY_TOLERANCE);
        code = resultCode(status, isFeasible);
    }

    /** Makes the writer of an ending that has no values. */
    private SolWriter(Outline outline, int objective, int code, String message) {
        this.outline = outline;
        this.objective = objective;
        this.code = code;
        this.message = message;
        endsWithValues = false;
        maximize = false;
        client = SolClient.GENERAL;
        point = NONE;
        multipliers = NONE;
        boundMultipliers = NONE;
        conflict = null;
    }

    static SolWriter ofFailure(Header header, Status status, String message) {
        if (status.isSolved()) {
            throw new IllegalArgumentException("the status " + status + " needs a result, with its point");
        }
        return new SolWriter(header.outline, header.objective, resultCode(status, false), message);
    }

    static SolWriter ofRefusal(Outline outline, String message) {
        return new SolWriter(outline, 0, REFUSED, message);
    }

    /** A solve that failed before it had a point has no values, which the format allows. */
    private static boolean fits(double[] values, int count, Status status) {
        return values.length == count || (values.length == 0 && !status.isSolved());
    }

    /** To AMPL, a limit with a code below 450 has a feasible point. Those without one have the codes of ampl/mp. */
    static int resultCode(Status status, boolean isFeasible) {
        return switch (status) {
            case OPTIMAL -> 0;
            case REDUCED_ACCURACY -> 100;
            case FEASIBLE -> 102;
            case INFEASIBLE -> 200;
            case UNBOUNDED -> 300;
            case ITERATION_LIMIT -> isFeasible ? 400 : 473;
            case EVALUATION_LIMIT -> isFeasible ? 401 : 479;
            case TIME_LIMIT -> isFeasible ? 402 : 472;
            case CANCELLED -> isFeasible ? 403 : 471;
            case NODE_LIMIT -> isFeasible ? 404 : 474;
            case CUT_OFF -> isFeasible ? 406 : 475;
            case STALLED -> 500;
            case EVALUATION_ERROR -> 501;
            case TOO_LARGE -> 502;
            case ERROR -> 503;
        };
    }

    @Override
    public void writeTo(Writer out) throws IOException {
        out.write("SQP4J: " + TextFiles.oneLine(message) + "\n\n");
        if (outline.options.length > 0) {
            writeOptions(out);
        }
        writeValues(out, multipliers);
        writeValues(out, point);
        if (!endsWithValues) {
            // Without an objective the AMPL Solver Library writes -1, but JuMP takes only 0.
            out.write("objno " + Math.max(0, objective) + " " + code + "\n");
            writeBoundMultipliers(out);
            if (conflict != null) {
                ConflictSuffix.write(conflict, out);
            }
        }
    }

    private void writeBoundMultipliers(Writer out) throws IOException {
        double[] lower = new double[boundMultipliers.length];
        double[] upper = new double[boundMultipliers.length];
        for (int j = 0; j < boundMultipliers.length; j++) {
            double[] side = Suffixes.isOfLowerBound(boundMultipliers[j], maximize) ? lower : upper;
            side[j] = boundMultipliers[j];
        }
        writeSuffix(out, "lower_bound_duals", lower);
        writeSuffix(out, "upper_bound_duals", upper);
        if (client != SolClient.AMPL) {
            writeSuffix(out, "rc", boundMultipliers);
        }
        writeSuffix(out, "ipopt_zL_out", lower);
        writeSuffix(out, "ipopt_zU_out", upper);
    }

    private void writeOptions(Writer out) throws IOException {
        // The format counts the tolerance as two options.
        out.write("Options\n" + (outline.options.length + (outline.hasBoundTolerance() ? 2 : 0)) + "\n");
        for (int option : outline.options) {
            out.write(option + "\n");
        }
        out.write(outline.constraints + "\n" + multipliers.length + "\n" + outline.variables + "\n" + point.length
                + "\n");
        if (outline.hasBoundTolerance()) {
            writeValues(out, outline.boundTolerance);
        }
    }

    private static void writeValues(Writer out, double... values) throws IOException {
        for (double value : values) {
            out.write(TextFiles.number(value));
            out.write('\n');
        }
    }

    /** Zeros are written too, so that a client finds a value for every variable. */
    private static void writeSuffix(Writer out, String name, double[] values) throws IOException {
        if (values.length > 0) {
            out.write("suffix " + REAL_ON_VARIABLES + " " + values.length + " " + (name.length() + 1) + " 0 0\n" + name
                    + "\n");
            for (int j = 0; j < values.length; j++) {
                out.write(j + " " + TextFiles.number(values[j]) + "\n");
            }
        }
    }
}
