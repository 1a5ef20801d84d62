package io.sqp4j.core.properties;

import io.sqp4j.Problem;
import io.sqp4j.ProblemBuilder;
import io.sqp4j.core.properties.Planted.Range;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Writes a smooth planted problem as callbacks. */
record AsCallbacks(Planted problem, Frame frame) {
    Problem write(Spelling spelling) {
        int variables = problem.size();
        int rows = problem.rows().size();
        ProblemBuilder builder = Problem.builder(variables)
                .start(frame.outward(problem.start()))
                .bounds(
                        sides(variables, j -> frame.variableBounds(problem, j), Range::lower),
                        sides(variables, j -> frame.variableBounds(problem, j), Range::upper));
        if (spelling == Spelling.RESIDUALS_ALONE) {
            addResiduals(builder);
        } else if (frame.maximizes()) {
            builder.maximize(this::objective);
        } else {
            builder.minimize(this::objective);
        }
        if (rows > 0) {
            builder.constraints(
                    sides(rows, i -> frame.rowBounds(problem, i), Range::lower),
                    sides(rows, i -> frame.rowBounds(problem, i), Range::upper),
                    (x, values) -> Arrays.setAll(values, i -> row(i, x)));
        }
        if (spelling == Spelling.CALLBACKS_WITH_GRADIENTS || spelling == Spelling.CALLBACKS_WITH_HESSIAN) {
            builder.gradient(
                    (x, g) -> gradient(problem.objective(), frame.objective().unit(), x, g, 0));
            if (rows > 0) {
                builder.jacobian(this::jacobian);
            }
        }
        if (spelling == Spelling.CALLBACKS_WITH_HESSIAN) {
            builder.hessian(this::hessian);
        }
        return builder.build();
    }

    /** A fit is always minimised and has no constant, so only the size of the objective's unit carries over. */
    private void addResiduals(ProblemBuilder builder) {
        List<Affine> residuals = problem.objective().stream()
                .flatMap(term -> term.arguments().stream())
                .toList();
        double unit = Math.sqrt(Math.abs(frame.objective().unit()));
        builder.residuals(
                residuals.size(),
                (x, r) -> Arrays.setAll(r, k -> unit * residuals.get(k).at(frame.inward(x))));
    }

    private double objective(double[] x) {
        return frame.objective().outward(Term.sum(problem.objective(), frame.inward(x)));
    }

    private double row(int row, double[] x) {
        return frame.rows().get(row).outward(Term.sum(problem.rows().get(row).terms(), frame.inward(x)));
    }

    private void jacobian(double[] x, double[] values) {
        for (int i = 0; i < problem.rows().size(); i++) {
            gradient(problem.rows().get(i).terms(), frame.rows().get(i).unit(), x, values, i * x.length);
        }
    }

    private void gradient(List<Term> terms, double unit, double[] x, double[] values, int first) {
        double[] gradient = new double[x.length];
        terms.forEach(term -> term.addGradient(frame.inward(x), unit, gradient));
        for (int j = 0; j < x.length; j++) {
            values[first + j] = gradient[j] / frame.variables().get(j).unit();
        }
    }

    private void hessian(double[] x, double objectiveWeight, double[] rowWeights, double[] values) {
        double[] u = frame.inward(x);
        double[][] hessian = new double[x.length][x.length];
        for (Term term : problem.objective()) {
            term.addHessian(u, objectiveWeight * frame.objective().unit(), hessian);
        }
        for (int i = 0; i < problem.rows().size(); i++) {
            for (Term term : problem.rows().get(i).terms()) {
                term.addHessian(u, rowWeights[i] * frame.rows().get(i).unit(), hessian);
            }
        }
        for (int i = 0; i < x.length; i++) {
            for (int j = 0; j <= i; j++) {
                double units = frame.variables().get(i).unit()
                        * frame.variables().get(j).unit();
                values[i * (i + 1) / 2 + j] = hessian[i][j] / units;
            }
        }
    }

    private static double[] sides(int count, IntFunction<Range> ranges, ToDoubleFunction<Range> side) {
        return IntStream.range(0, count).mapToObj(ranges).mapToDouble(side).toArray();
    }
}
