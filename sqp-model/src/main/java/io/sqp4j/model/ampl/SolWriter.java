package io.sqp4j.model.ampl;

import io.sqp4j.Result;
import io.sqp4j.Status;
import java.io.IOException;
import java.io.Writer;

/** Writes a result as a text .sol file, which also serves a binary .nl file. */
final class SolWriter implements TextFiles.Content {
    private static final int REAL_ON_VARIABLES = Suffixes.REAL | Suffixes.ON_VARIABLES;
    private static final double[] NONE = {};

    private final Header header;
    private final boolean maximize;
    private final SolClient client;
    private final Status status;
    private final String message;
    private final double[] point;
    private final double[] multipliers;
    private final double[] boundMultipliers;

    SolWriter(Header header, boolean maximize, SolClient client, Result result) {
        this.header = header;
        this.maximize = maximize;
        this.client = client;
        status = result.status();
        message = result.message();
        point = result.point();
        multipliers = result.multipliers();
        boundMultipliers = result.boundMultipliers();
        if (!fits(point, header.variables) || !fits(multipliers, header.constraints)) {
            throw new IllegalArgumentException("the result has " + point.length + " variables and "
                    + multipliers.length + " constraints, but the .nl file has " + header.variables + " and "
                    + header.constraints);
        }
    }

    /** Makes the writer of an ending that has no values. */
    SolWriter(Header header, Status status, String message) {
        if (status.isSolved()) {
            throw new IllegalArgumentException("the status " + status + " needs a result, with its point");
        }
        this.header = header;
        this.status = status;
        this.message = message;
        maximize = false;
        client = SolClient.GENERAL;
        point = NONE;
        multipliers = NONE;
        boundMultipliers = NONE;
    }

    /** A solve that failed before it had a point has no values, which the format allows. */
    private boolean fits(double[] values, int count) {
        return values.length == count || (values.length == 0 && !status.isSolved());
    }

    static int resultCode(Status status) {
        return switch (status) {
            case OPTIMAL -> 0;
            case REDUCED_ACCURACY -> 100;
            case INFEASIBLE -> 200;
            case UNBOUNDED -> 300;
            case ITERATION_LIMIT -> 400;
            case EVALUATION_LIMIT -> 401;
            case TIME_LIMIT -> 402;
            case CANCELLED -> 403;
            case CUT_OFF -> 404;
            case STALLED -> 500;
            case EVALUATION_ERROR -> 501;
            case TOO_LARGE -> 502;
            case ERROR -> 503;
        };
    }

    @Override
    public void writeTo(Writer out) throws IOException {
        out.write("SQP4J: " + TextFiles.oneLine(message) + "\n\n");
        if (header.options.length > 0) {
            writeOptions(out);
        }
        writeValues(out, multipliers);
        writeValues(out, point);
        if (client != SolClient.AS_HEADER_ASKS || header.wantsSuffixes) {
            out.write("objno " + header.objective + " " + resultCode(status) + "\n");
            writeBoundMultipliers(out);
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
        out.write("Options\n" + (header.options.length + (header.hasBoundTolerance() ? 2 : 0)) + "\n");
        for (int option : header.options) {
            out.write(option + "\n");
        }
        out.write(
                header.constraints + "\n" + multipliers.length + "\n" + header.variables + "\n" + point.length + "\n");
        if (header.hasBoundTolerance()) {
            writeValues(out, header.boundTolerance);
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
