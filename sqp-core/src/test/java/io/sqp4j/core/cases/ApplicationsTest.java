package io.sqp4j.core.cases;

import static io.sqp4j.core.cases.Case.OPEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Small models of the kinds that users bring, from many starts. Each answer is checked independently of the solver. */
class ApplicationsTest {
    private static final int STARTS = 8;

    /** A model, its least objective if a formula gives one, and a cap on the mean iterations with exact derivatives. */
    private record Application(String name, Function<Random, Case> fromRandomStart, double optimum, int iterations) {
        @Override
        public String toString() {
            return name;
        }
    }

    static Stream<Application> applications() {
        return Stream.of(
                new Application("can", ApplicationsTest::can, 3 * Math.cbrt(2 * Math.PI * 330 * 330), 20),
                new Application("charges", ApplicationsTest::charges, 12 / Math.sqrt(2) + 1.5, 40),
                new Application("dice", ApplicationsTest::dice, -Math.log(6), 15),
                new Application("hanging chain", ApplicationsTest::hangingChain, Double.NaN, 50),
                new Application("pendulum", ApplicationsTest::pendulum, Double.NaN, 30),
                new Application("blending", ApplicationsTest::blending, Double.NaN, 30),
                new Application("two buses", ApplicationsTest::twoBuses, Double.NaN, 15));
    }

    @ParameterizedTest
    @MethodSource("applications")
    void everyStartLeadsToAKktPoint(Application application) {
        for (int order = 0; order <= 2; order++) {
            long iterations = 0;
            for (int seed = 0; seed < (order == 0 ? 2 : STARTS); seed++) {
                Case problem = application.fromRandomStart.apply(new Random(seed));
                Result result = problem.supplyingUpTo(order).solve("");

                assertThat(result.status())
                        .as("order %d, seed %d: %s", order, seed, result)
                        .isEqualTo(Status.OPTIMAL);
                KktCheck.assertHolds(problem, result);
                if (!Double.isNaN(application.optimum)) {
                    assertThat(problem.objective(result.point()))
                            .isCloseTo(application.optimum, withinPercentage(1e-4));
                }
                iterations += result.iterations();
            }
            if (order == 2) {
                assertThat(iterations).isLessThanOrEqualTo((long) STARTS * application.iterations);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("applications")
    void theBarrierStepEndsAtAKktPointToo(Application application) {
        for (int seed = 0; seed < STARTS; seed++) {
            Case problem = application.fromRandomStart.apply(new Random(seed));
            Result result = problem.solve("step=barrier kkt=" + (seed % 2 == 0 ? "dense" : "sparse"));

            assertThat(result.status()).as("seed %d: %s", seed, result).isEqualTo(Status.OPTIMAL);
            KktCheck.assertHolds(problem, result);
        }
    }

    @ParameterizedTest
    @MethodSource("applications")
    void theRoundOffInAStartsZerosIsNotTakenForTheirSize(Application application) {
        for (int seed = 0; seed < STARTS; seed++) {
            Random random = new Random(seed);
            Case problem = application.fromRandomStart.apply(random);
            double[] start = problem.solve("").point();
            for (int j = 0; j < start.length; j++) {
                boolean isZero = Math.abs(start[j]) < 1e-6;
                start[j] = isZero ? Math.pow(10, -random.nextInt(15, 100)) : start[j] * random.nextDouble(0.9, 1.1);
            }
            try (PreparedProblem prepared = Solver.create(Case.options("")).prepare(problem)) {
                Result result = prepared.solveFrom(start);

                assertThat(result.status()).as("seed %d: %s", seed, result).isEqualTo(Status.OPTIMAL);
                KktCheck.assertHolds(problem, result);
            }
        }
    }

    private static Jet sum(int count, IntFunction<Jet> term) {
        return IntStream.range(0, count).mapToObj(term).reduce(Jet::plus).orElseThrow();
    }

    private static Case boxed(Random random, int count, double lower, double upper) {
        Case problem = Case.from(random.doubles(count, lower, upper).toArray());
        IntStream.range(0, count).forEach(j -> problem.bound(j, lower, upper));
        return problem;
    }

    /** The least metal around 330 ml, by radius and height. */
    private static Case can(Random random) {
        return boxed(random, 2, 0.1, 30)
                .minimize(x -> x[0].times(x[0].plus(x[1])).times(2 * Math.PI))
                .row(330, x -> x[0].squared().times(x[1]).times(Math.PI), 330);
    }

    /** Six charges on a sphere end as an octahedron. */
    private static Case charges(Random random) {
        Case problem = Case.from(random.doubles(18, -1, 1).toArray())
                .minimize(x -> sum(
                        5,
                        a -> sum(
                                a + 1,
                                b -> sum(
                                                3,
                                                k -> x[3 * a + 3 + k]
                                                        .minus(x[3 * b + k])
                                                        .squared())
                                        .sqrt()
                                        .inverse())));
        IntStream.range(0, 6).forEach(a -> problem.row(1, x -> sum(3, k -> x[3 * a + k].squared()), 1));
        return problem;
    }

    /** The die of greatest entropy with a mean of 3.5 is the fair one. */
    private static Case dice(Random random) {
        return boxed(random, 6, 0, 1)
                .minimize(p -> sum(6, k -> p[k].times(p[k].log())))
                .row(1, p -> sum(6, k -> p[k]), 1)
                .row(3.5, p -> sum(6, k -> p[k].times(k + 1.0)), 3.5);
    }

    /** Six unit links between (0, 0) and (4, 0), above a floor. The joints alternate x and y. */
    private static Case hangingChain(Random random) {
        Case problem = Case.from(random.doubles(14, -1, 4).toArray()).minimize(x -> sum(7, k -> x[2 * k + 1]));
        for (int k = 0; k < 6; k++) {
            int at = 2 * k;
            problem.row(
                            1,
                            x -> sum(
                                    2,
                                    axis -> x[at + 2 + axis].minus(x[at + axis]).squared()),
                            1)
                    .bound(at + 1, -1.5, OPEN);
        }
        return problem.bound(0, 0, 0).bound(1, 0, 0).bound(12, 4, 4).bound(13, 0, 0);
    }

    /** A pendulum is swung up by a limited torque. Each stage has an angle, a rate and a torque. */
    private static Case pendulum(Random random) {
        int stages = 10;
        Case problem = Case.from(random.doubles(3L * stages, -1, 1).toArray())
                .minimize(x -> sum(
                        stages,
                        k -> x[3 * k].plus(-Math.PI)
                                .squared()
                                .plus(x[3 * k + 2].squared().times(0.1))));
        for (int k = 0; k + 1 < stages; k++) {
            int at = 3 * k;
            problem.row(0, x -> x[at + 3].minus(x[at]).minus(x[at + 4].times(0.3)), 0)
                    .row(
                            0,
                            x -> x[at + 4]
                                    .minus(x[at + 1])
                                    .plus(x[at].sin().minus(x[at + 2]).times(0.3)),
                            0)
                    .bound(at + 2, -0.8, 0.8);
        }
        return problem.bound(0, 0, 0).bound(1, 0, 0);
    }

    /** Two feeds mix in a pool, which with a third feed supplies two products. x₆ is the pool's impurity. */
    private static Case blending(Random random) {
        return boxed(random, 7, 0, 150)
                .bound(6, 0.5, 4)
                .maximize(x -> x[2].plus(x[4])
                        .times(8)
                        .plus(x[3].plus(x[5]).times(14))
                        .minus(x[0].times(5)
                                .plus(x[1].times(15))
                                .plus(x[4].plus(x[5]).times(9))))
                .row(0, x -> x[0].plus(x[1]).minus(x[2]).minus(x[3]), 0)
                .row(0, x -> x[0].times(4).plus(x[1].times(0.5)).minus(x[6].times(x[2].plus(x[3]))), 0)
                .row(-OPEN, x -> x[6].plus(-3).times(x[2]).plus(x[4].times(-0.8)), 0)
                .row(-OPEN, x -> x[6].plus(-1.6).times(x[3]).plus(x[5].times(0.6)), 0)
                .row(-OPEN, x -> x[2].plus(x[4]), 120)
                .row(-OPEN, x -> x[3].plus(x[5]), 180);
    }

    /** Two generators, two voltages and an angle serve a load of 2 across a line that cannot carry it all. */
    private static Case twoBuses(Random random) {
        Function<Jet[], Jet> flow = x -> x[2].times(x[3]).times(x[4].sin()).times(4);
        return boxed(random, 5, 0, 3)
                .bound(2, 0.95, 1.05)
                .bound(3, 0.95, 1.05)
                .bound(4, -0.3, 0.3)
                .minimize(x -> x[0].times(1000).plus(x[0].squared().times(200)).plus(x[1].times(3000)))
                .row(0, x -> x[0].minus(flow.apply(x)), 0)
                .row(
                        2,
                        x -> x[1].plus(flow.apply(x))
                                .minus(flow.apply(x).squared().times(0.02)),
                        2);
    }
}
