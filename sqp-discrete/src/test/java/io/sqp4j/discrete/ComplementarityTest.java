package io.sqp4j.discrete;

import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Certificate;
import io.sqp4j.Decision;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ComplementarityTest {
    private static final int PAIRS = 3;
    private static final Solver BEST =
            Solver.create(Options.defaults().with(Option.BEST_BRANCH, true).with(Option.RELATIVE_GAP, 1e-6));

    /** Whole coefficients make degenerate pairs common. With a branch from 0 on, its bits say which side of each pair is 0. */
    private static Model random(int seed, int branch) {
        Random random = new Random(seed * 7919L);
        Model model = new Model();
        Variable[] x = model.variables("x", PAIRS + 1);
        model.minimize(sum(x.length, j -> x[j].minus(random.nextInt(4) - 1).squared()));
        for (int p = 0; p < PAIRS; p++) {
            Expression other =
                    sum(x.length, j -> x[j].times(random.nextInt(4) - 1)).plus(random.nextInt(3) - 1);
            if (branch < 0) {
                model.complementary("pair" + p, other, x[p]);
            } else {
                boolean isOn = (branch >> p & 1) == 1;
                model.subjectTo(isOn ? other.equalTo(0) : other.atLeast(0));
                model.subjectTo(isOn ? x[p].atLeast(0) : x[p].equalTo(0));
            }
        }
        return model;
    }

    @Test
    void aLocalSolutionIsTheBestOfEveryBranchThatItLiesOnAndTheTreeFindsTheBestOfAll() {
        int degenerate = 0;
        for (int seed = 0; seed < 120; seed++) {
            ModelProblem problem = random(seed, -1).compile().newProblem();
            Result local = Solver.create().solve(problem);
            double best = Double.POSITIVE_INFINITY;
            int branchesAtLocal = 0;
            for (int branch = 0; branch < 1 << PAIRS; branch++) {
                ModelProblem piece = random(seed, branch).compile().newProblem();
                Result onBranch = Solver.create().solve(piece);
                best = onBranch.status().isSolved() ? Math.min(best, onBranch.objective()) : best;
                if (local.status().isSolved() && holds(piece, Arrays.copyOf(local.point(), PAIRS + 1))) {
                    branchesAtLocal++;
                    assertThat(local.objective()).as("seed %d", seed).isCloseTo(onBranch.objective(), within(1e-5));
                }
            }
            Result global = BEST.solve(problem);
            assertThat(global.treeSearch().orElseThrow().isProved())
                    .as("seed %d: %s", seed, global)
                    .isTrue();
            if (best == Double.POSITIVE_INFINITY) {
                assertThat(List.of(local.status(), global.status()))
                        .as("seed %d", seed)
                        .containsOnly(Status.INFEASIBLE);
                continue;
            }
            assertThat(branchesAtLocal).as("seed %d: %s", seed, local).isPositive();
            assertThat(Certificate.of(problem, local.point(), local.multipliers())
                            .passed())
                    .as("seed %d", seed)
                    .isTrue();
            assertThat(global.objective()).as("seed %d", seed).isCloseTo(best, within(1e-4));
            degenerate += branchesAtLocal > 1 ? 1 : 0;
        }
        assertThat(degenerate).isGreaterThan(20);
    }

    private static boolean holds(Problem problem, double[] x) {
        double[] values = new double[problem.constraintCount()];
        double[] lower = values.clone();
        double[] upper = values.clone();
        problem.constraints(x, values);
        problem.constraintBounds(lower, upper);
        return IntStream.range(0, values.length)
                .allMatch(i -> values[i] > lower[i] - 1e-7 && values[i] < upper[i] + 1e-7);
    }

    @Test
    void aCornerWithAWayDownIsLeftAndRefused() {
        Model model = new Model();
        Variable[] x = model.variables("x", 31);
        Variable[] y = model.variables("y", 31);
        model.minimize(sum(31, i -> x[i].minus(1).squared().plus(y[i].minus(1).squared())));
        IntStream.range(0, 31).forEach(i -> model.complementary("pair" + i, x[i], y[i]));
        ModelProblem problem = model.compile().newProblem();

        Result result = Solver.create().solve(problem);

        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(31, within(1e-6));
        assertThat(result.treeSearch().orElseThrow().isProved()).isFalse();
        assertThat(Certificate.of(problem, new double[93], new double[62]).passed())
                .isFalse();
    }

    @ParameterizedTest
    @CsvSource({"-3, 0", "0.5, 0.5", "3, 1"})
    void aBoxedVariableIsOnTheBoundThatTheSignAsksForWithoutDerivatives(double root, double expected) {
        Problem problem = Problem.builder(1)
                .bounds(new double[] {0}, new double[] {1})
                .constraints(
                        new double[] {Double.NEGATIVE_INFINITY},
                        new double[] {Double.POSITIVE_INFINITY},
                        (x, c) -> c[0] = x[0] - root)
                .decision(Decision.complementary(0, 0))
                .build();

        Result result = Solver.create().solve(problem);

        assertThat(result.status().isSolved()).isTrue();
        assertThat(result.point()[0]).isCloseTo(expected, within(1e-6));
    }
}
