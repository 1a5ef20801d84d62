package io.sqp4j.core.fit;

import io.sqp4j.Loss;
import io.sqp4j.Problem;
import io.sqp4j.ProblemBuilder;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Formula;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** A curve with seeded samples, which can be fitted in each of the ways that a user has. */
final class Curve {
    enum Way {
        DECLARED,
        CALLBACKS,
        DIFFERENCES
    }

    final double[] truth;
    final double[] times;
    final double[] samples;
    final double[] weights;
    final double[] lower;
    final double[] upper;
    Loss loss = Loss.squared();
    private final BiFunction<Expression[], Double, Expression> shape;

    Curve(BiFunction<Expression[], Double, Expression> shape, double[] times, double noise, double... truth) {
        this.shape = shape;
        this.times = times;
        this.truth = truth;
        Random random = new Random(times.length);
        samples = Arrays.stream(times)
                .map(t -> Formula.of(truth.length, b -> new Expression[] {shape.apply(b, t)})
                                .evaluate(truth)[0]
                        + noise * random.nextGaussian())
                .toArray();
        weights = new double[times.length];
        lower = new double[truth.length];
        upper = new double[truth.length];
        Arrays.fill(weights, 1);
        Arrays.fill(lower, Double.NEGATIVE_INFINITY);
        Arrays.fill(upper, Double.POSITIVE_INFINITY);
    }

    static double[] grid(int count, double from, double to) {
        return IntStream.range(0, count)
                .mapToDouble(i -> from + (to - from) * i / (count - 1))
                .toArray();
    }

    /** b₀ exp(-b₁t) + b₂ at 3, 0.7 and 1. */
    static Curve decay(int count, double noise) {
        return new Curve(
                (b, t) -> b[0].times(Functions.exp(b[1].times(-t))).plus(b[2]), grid(count, 0, 6), noise, 3, 0.7, 1);
    }

    Variable[] variablesIn(Model model, double... start) {
        Variable[] b = model.variables("b", start.length);
        for (int j = 0; j < b.length; j++) {
            b[j].bounds(lower[j], upper[j]).start(start[j]);
        }
        return b;
    }

    Expression[] residuals(Expression[] b) {
        return IntStream.range(0, times.length)
                .mapToObj(i -> shape.apply(b, times[i]).minus(samples[i]))
                .toArray(Expression[]::new);
    }

    Problem problem(Way way, double... start) {
        if (way != Way.DECLARED) {
            return builder(way, start).build();
        }
        Model model = new Model();
        model.minimizeSquares(residuals(variablesIn(model, start)), weights, loss);
        return model.compile().newProblem();
    }

    /** The callbacks come from a model whose constraints are the residuals. They refuse a point outside the bounds. */
    ProblemBuilder builder(Way way, double... start) {
        Model model = new Model();
        for (Expression residual : residuals(variablesIn(model, start))) {
            model.subjectTo(residual.equalTo(0));
        }
        ModelProblem rows = model.compile().newProblem();
        ProblemBuilder builder = Problem.builder(start.length)
                .start(start)
                .bounds(lower, upper)
                .residuals(times.length, (x, r) -> rows.constraints(insideBounds(x), r))
                .weights(weights)
                .loss(loss);
        return way == Way.DIFFERENCES
                ? builder
                : builder.residualJacobian((x, values) -> rows.jacobian(insideBounds(x), values))
                        .residualJacobianPattern(rows.jacobianPattern());
    }

    private double[] insideBounds(double[] x) {
        for (int j = 0; j < x.length; j++) {
            if (x[j] < lower[j] || x[j] > upper[j]) {
                throw new AssertionError("outside the bounds: " + Arrays.toString(x));
            }
        }
        return x;
    }
}
