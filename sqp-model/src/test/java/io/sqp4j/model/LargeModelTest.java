package io.sqp4j.model;

import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Status;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Models that a recursive or a quadratic method could not finish. */
class LargeModelTest {
    private static final int MANY = 100_000;

    private final Model model = new Model();

    @Test
    void aLongSumOfSmallTermsHasABandedHessian() {
        Variable[] x = model.variables("x", MANY);
        model.minimize(sum(MANY - 1, i -> x[i + 1].minus(x[i]).pow(4)).negated().dividedBy(-12));
        ModelProblem problem = model.compile().newProblem();
        double[] point = new double[MANY];
        Arrays.setAll(point, j -> j);
        double[] values = new double[2 * MANY - 1];
        problem.hessian(point, 1, new double[0], values);
        assertThat(problem.hessianPattern().size()).isEqualTo(values.length);
        assertThat(Arrays.copyOf(values, 5)).containsExactly(new double[] {1, -1, 2, -1, 2}, within(1e-14));
    }

    @Test
    void deepNestingNeedsNoStack() {
        Variable x = model.variable("x");
        Variable y = model.variable("y");
        Expression nest = x;
        for (int k = 0; k < MANY; k++) {
            nest = sin(nest).times(x).plus(y);
        }
        model.minimize(nest);
        Evaluation.assertDerivativesMatchDifferences(model.compile().newProblem(), 0.5, 0.25);
    }

    @Test
    void sharingIsNeverExpanded() {
        Expression a = model.variable("x");
        Expression b = model.variable("y");
        for (int k = 0; k < 1000; k++) {
            Expression next = a.times(0.6).plus(b.times(0.8));
            b = b.times(0.6).minus(a.times(0.8));
            a = next;
        }
        model.minimize(a.squared().plus(b.squared()));
        Evaluation rotated = new Evaluation(model.compile().newProblem(), 3, 4);
        assertThat(rotated.objective).isCloseTo(25, within(1e-9));
        assertThat(rotated.hessian[0]).containsExactly(new double[] {2, 0}, within(1e-9));
    }

    @Test
    void twoConstraintsCanShareALongRecurrence() {
        Variable[] u = model.variables("u", MANY);
        Expression state = constant(0);
        Expression total = constant(0);
        for (Variable control : u) {
            state = sin(state).plus(control);
            total = total.plus(state);
        }
        model.subjectTo(state.equalTo(1));
        model.subjectTo(total.atMost(1));
        double[] values = new double[2 * MANY];
        model.compile().newProblem().jacobian(new double[MANY], values);
        double[] expected = new double[2 * MANY];
        Arrays.setAll(expected, k -> k < MANY ? 1 : 2 * MANY - k);
        assertThat(values).isEqualTo(expected);
    }

    @Test
    void aHessianTooLargeForTheHeapIsRefusedOnlyWhenAskedFor() {
        model.minimize(sum(model.variables("x", MANY)).minus(1).squared());
        ModelProblem problem = model.compile().newProblem();
        double[] gradient = new double[MANY];
        problem.gradient(new double[MANY], gradient);
        assertThat(gradient[MANY - 1]).isEqualTo(-2);
        assertThatThrownBy(problem::hessianPattern)
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContainingAll("5000000000 entries", "hessian=lbfgs");
    }

    @Test
    void manyLongOuterProductsAddUp() {
        int n = 150;
        Random random = new Random(5);
        Variable[] x = model.variables("x", n + 1);
        double[] point = random.doubles(n + 1, -0.1, 0.1).toArray();
        double[] weights = Evaluation.weights(103);
        double[][] expected = new double[n + 1][n + 1];
        for (int i = 0; i < weights.length; i++) {
            // Rows of every density, and one that alone has the first variable.
            double[] a = new double[n + 1];
            double product = 0;
            for (int j = i == 7 ? 0 : 1; j <= n; j++) {
                a[j] = random.nextInt(weights.length) <= i ? random.nextGaussian() : 0;
                a[j] = j == 0 ? 1 : a[j];
                product += a[j] * point[j];
            }
            model.subjectTo(exp(dot(a, x)).atMost(1));
            for (int j = 0; j <= n; j++) {
                for (int k = 0; k <= n; k++) {
                    expected[j][k] += weights[i] * Math.exp(product) * a[j] * a[k];
                }
            }
        }
        double[][] hessian = new Evaluation(model.compile().newProblem(), point).hessian;
        for (int j = 0; j <= n; j++) {
            assertThat(hessian[j]).containsExactly(expected[j], within(1e-12));
        }
    }

    @Test
    void evaluationsAllocateNothing() {
        Variable[] x = model.variables("x", 3);
        Parameter p = model.parameter("p", 1);
        model.minimize(exp(x[0].times(x[1]).times(p)));
        model.subjectTo(x[1].pow(x[2]).atMost(1));
        ModelProblem problem = model.compile().newProblem();
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        double[] point = {1, 2, 3};
        double[] out = new double[6];
        double[] weights = {1};
        long least = Long.MAX_VALUE;
        for (int round = 0; round < 5; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            point[0] = round;
            problem.setParameter(p, round);
            out[0] = problem.objective(point);
            problem.constraints(point, out);
            problem.gradient(point, out);
            problem.jacobian(point, out);
            problem.hessian(point, 1, weights, out);
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        assertThat(least).isZero();
    }

    @Test
    void aCompiledModelOverDataCanStillBeReadExtendedAndCompiledAgain() {
        Variable[] x = model.variables("x", 2000);
        Random random = new Random(3);
        double[] point = random.doubles(x.length, -1, 1).toArray();
        Expression[] terms = new Expression[MANY / 3];
        double[] values = new double[terms.length];
        for (int i = 0; i < terms.length; i++) {
            int j = random.nextInt(x.length);
            double datum = random.nextGaussian();
            terms[i] = sin(x[j].times(datum)).times(x[0]);
            values[i] = Math.sin(point[j] * datum) * point[0];
        }
        Expression total = sum(terms);
        model.minimize(total);
        ModelProblem first = model.compile().newProblem();
        Solution solution = first.solution(StubResult.of(Status.OPTIMAL, point, new double[0], point));
        assertThat(solution.values(terms)).containsExactly(values, within(1e-15));
        assertThat(model.compile().newProblem().objective(point)).isEqualTo(first.objective(point));
        model.minimize(total.times(2));
        assertThat(model.compile().newProblem().objective(point)).isEqualTo(2 * first.objective(point));
        Variable late = model.variable("late");
        model.minimize(total.plus(late));
        assertThat(model.compile().newProblem().objective(Arrays.copyOf(point, x.length + 1)))
                .isEqualTo(first.objective(point));
    }

    @Test
    void aModelComesBackWholeFromPacking() {
        Model fit = new Model();
        Variable rate = fit.variable("rate");
        Random random = new Random(1);
        Expression[] residuals = new Expression[MANY];
        Arrays.setAll(residuals, i -> exp(rate.times(random.nextDouble())).minus(random.nextDouble()));
        fit.minimizeSquares(residuals);
        double[] x = {0.5};
        double beforePacking = fit.compile().newProblem().objective(x);
        assertThat(fit.compile().newProblem().objective(x)).isEqualTo(beforePacking);
    }
}
