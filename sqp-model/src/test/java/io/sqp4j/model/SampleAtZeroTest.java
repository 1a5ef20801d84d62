package io.sqp4j.model;

import static io.sqp4j.model.Functions.acos;
import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.max;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sqrt;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.spi.support.ModelAccess;
import io.sqp4j.spi.support.SumOfSquares;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A term that a datum of 0 makes constant has no slope, where the chain rule alone gives 0 × ∞. */
class SampleAtZeroTest {
    private interface Curve {
        Expression at(Expression time, Expression scale, Expression power);
    }

    private static final double[] POINT = {1.7, 0.6};

    /** Each is 0 at the time 0. */
    private static final List<Curve> CURVES = List.of(
            (t, k, p) -> sqrt(t.dividedBy(k)),
            (t, k, p) -> sqrt(t.times(k)).times(p),
            (t, k, p) -> t.dividedBy(k).pow(p),
            (t, k, p) -> t.dividedBy(k).pow(p.plus(0.4)),
            (t, k, p) -> t.times(k).times(p).pow(1.5),
            (t, k, p) -> t.pow(p).times(k),
            (t, k, p) -> sqrt(t.pow(p)),
            (t, k, p) -> sqrt(t.times(k).plus(t.dividedBy(p))),
            (t, k, p) -> sqrt(exp(t.times(k)).minus(1)),
            (t, k, p) -> acos(exp(t.dividedBy(k).negated())),
            (t, k, p) -> exp(p.times(log(t.dividedBy(k)))),
            (t, k, p) -> exp(p.times(log(t).minus(log(k)))),
            (t, k, p) -> exp(p.times(log(t))).times(k),
            (t, k, p) -> max(t.minus(p.times(1e-4)), constant(0)).dividedBy(k).pow(p));

    @ParameterizedTest
    @CsvSource({"4, false", "4, true", "600, false", "600, true"})
    void aFitIsTheSameAsWithAZeroInPlaceOfTheCurve(int samples, boolean asParameters) {
        for (Curve curve : CURVES) {
            ModelProblem written = fit(curve, samples, asParameters, true);
            ModelProblem expected = fit(curve, samples, asParameters, false);
            new Evaluation(written, POINT).assertSameAs(new Evaluation(expected, POINT));
            for (SumOfSquares.Weighting weighting : SumOfSquares.Weighting.values()) {
                assertThat(normalMatrix(written, weighting))
                        .containsExactly(normalMatrix(expected, weighting), within(1e-8));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 600})
    void aTrueInfiniteSlopeStays(int samples) {
        Model model = new Model();
        Variable x = model.variable("x");
        Parameter t = model.parameter("t", 0);
        model.minimize(sum(samples, i -> sqrt(x.plus(i).times(t))));
        model.subjectTo(sqrt(x).plus(sqrt(x.times(t))).atMost(1));
        model.subjectTo(sqrt(x.pow(4)).atMost(1));
        model.subjectTo(sqrt(max(constant(0), x).times(x.plus(1))).atMost(1));
        model.subjectTo(t.times(sqrt(x)).atMost(1));
        ModelProblem problem = model.compile().newProblem();
        Evaluation at = new Evaluation(problem, 0);
        assertThat(at.gradient[0]).isZero();
        assertThat(Arrays.stream(at.jacobian).map(row -> Double.isFinite(row[0])))
                .containsExactly(false, false, false, true);
        problem.setParameter(t, 1);
        assertThat(new Evaluation(problem, 0).gradient[0]).isInfinite();
    }

    @Test
    void aFlatTermStillVariesWithItsParameter() {
        Model model = new Model();
        Variable x = model.variable("x");
        Variable y = model.variable("y");
        Parameter weight = model.parameter("weight", 0);
        Parameter t = model.parameter("t", 0);
        model.minimize(weight.times(sin(x)).times(y).plus(sqrt(t.dividedBy(y))));
        Evaluation.assertParameterDerivativesMatchDifferences(model.compile().newProblem(), 0, 0, POINT);
    }

    private static ModelProblem fit(Curve curve, int samples, boolean asParameters, boolean writesFirst) {
        Model model = new Model();
        Variable scale = model.variable("scale");
        Variable power = model.variable("power");
        Expression[] residuals = new Expression[samples];
        for (int i = 0; i < samples; i++) {
            double time = (double) i / samples;
            Expression t = asParameters ? model.parameter("t" + i, time) : constant(time);
            Expression value = i > 0 || writesFirst ? curve.at(t, scale, power) : constant(0);
            residuals[i] = value.plus(scale.times(power)).minus(0.3);
            model.subjectTo(residuals[i].atMost(1));
        }
        model.minimizeSquares(residuals);
        return model.compile().newProblem();
    }

    private static double[] normalMatrix(ModelProblem problem, SumOfSquares.Weighting weighting) {
        SumOfSquares squares =
                problem.capability(ModelAccess.class).orElseThrow().sumOfSquares();
        double[] values = new double[problem.hessianPattern().size()];
        Objects.requireNonNull(squares).normalMatrix(POINT, weighting, values);
        return values;
    }
}
