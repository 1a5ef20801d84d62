package io.sqp4j.core.explain;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.max;
import static io.sqp4j.model.Functions.min;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.quadraticForm;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sqrt;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.ProblemBuilder;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Bound;
import io.sqp4j.model.CompiledModel;
import io.sqp4j.model.Conflict;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Relaxation;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConflictTest {
    private static final double INFINITY = Double.POSITIVE_INFINITY;

    private final Solver solver = Solver.create();
    private final Model m = new Model();

    @Test
    void theLimitsOfAPortfolioAreNamedAndItsFactorsSetApart() {
        Conflict conflict = Conflict.find(solver, Rebalancing.of(60, 0.05));

        assertThat(conflict.verdict()).isEqualTo(Conflict.Verdict.PROVED);
        assertThat(conflict.members()).hasToString("[turnover <= 0.05, tracking <= 0.01]");
        assertThat(conflict.isIrreducible()).isTrue();
        assertThat(conflict.definitions())
                .hasSize(Rebalancing.FACTORS)
                .allMatch(row -> row.name().startsWith("factor"));
        assertThat(Conflict.find(solver, Rebalancing.of(60, 2)).verdict()).isEqualTo(Conflict.Verdict.FEASIBLE);
    }

    /** Every other row holds at a point for each planted member without it, so the planted conflict is the only one. */
    @Test
    void aPlantedConflictIsFoundExactlyAmongRowsInAnyUnits() {
        for (int seed = 0; seed < Integer.getInteger("conflict.count", 40); seed++) {
            Random random = new Random(seed);
            Model model = new Model();
            int n = 6 + random.nextInt(10);
            Variable[] x = model.variables("x", n);
            List<String> planted = plant(model, x, random);
            for (int i = 0; i < 2 * n; i++) {
                double[] a = random.doubles(n, -1, 1).toArray();
                double unit = Math.pow(10, random.nextInt(7) - 3);
                Expression row =
                        i % 3 == 0 ? sum(n, j -> x[j].minus(a[j]).squared()).dividedBy(1e4) : dot(a, x);
                model.subjectTo("other" + i, row.times(unit).atMost(1e3 * unit));
            }

            Conflict conflict = Conflict.find(solver, model.compile().newProblem());

            assertThat(conflict.members())
                    .as("seed " + seed)
                    .extracting(Bound::name)
                    .containsExactlyInAnyOrderElementsOf(planted);
            assertThat(conflict.verdict()).as("seed " + seed).isEqualTo(Conflict.Verdict.PROVED);
            assertThat(conflict.isIrreducible()).as("seed " + seed).isTrue();
        }
    }

    /** Members gₖ(x) ≤ 0 with independent gradients, each in a variable of its own, and one that wants their sum positive. */
    private static List<String> plant(Model model, Variable[] x, Random random) {
        List<String> names = new ArrayList<>();
        Expression total = constant(0);
        for (int k = 0, count = 2 + random.nextInt(4); k < count; k++) {
            double centre = random.nextGaussian();
            double unit = Math.pow(10, random.nextInt(7) - 3);
            Expression g = x[k].minus(centre);
            int kind = random.nextInt(4);
            if (kind == 0) {
                x[k].upperBound(centre);
            } else {
                g = g.plus(x[k + 1].times(random.nextDouble() - 0.5));
                Expression row = kind == 1
                        ? g
                        : kind == 2 ? exp(g).minus(1) : abs(g.plus(1)).minus(1);
                model.subjectTo("planted" + k, row.times(unit).atMost(0));
            }
            names.add(kind == 0 ? x[k].name() : "planted" + k);
            total = total.plus(g);
        }
        model.subjectTo("total", total.atLeast(Math.pow(10, -random.nextInt(3))));
        names.add("total");
        return names;
    }

    /** One row asks more of the first variables than their bounds allow, and with any one of those bounds dropped it can hold. */
    @Test
    void aPlantedConflictOfCallbacksHasItsBoundsAndFixedVariablesInAnyUnits() {
        for (int seed = 0; seed < 2 * Integer.getInteger("conflict.count", 40); seed++) {
            Random random = new Random(seed);
            int count = 2 + random.nextInt(4);
            int n = count + 2;
            double[] lower = new double[n];
            double[] upper = new double[n];
            double[] slopes = new double[2 * n];
            double rowUnit = Math.pow(10, random.nextInt(7) - 3);
            double most = 0;
            List<String> planted = new ArrayList<>(List.of("c[0] LOWER"));
            for (int j = 0; j < n; j++) {
                double unit = Math.pow(10, random.nextInt(9) - 3);
                boolean isFixed = j < count && random.nextInt(4) == 0;
                lower[j] = (random.nextInt(5) - 3) * unit;
                upper[j] = lower[j] + (isFixed ? 0 : 1 + random.nextInt(5)) * unit;
                slopes[n + j] = random.nextDouble() / unit;
                if (j < count) {
                    slopes[j] = (random.nextBoolean() ? 1 : -1) * (0.5 + random.nextDouble()) * rowUnit / unit;
                    most += Math.max(slopes[j] * lower[j], slopes[j] * upper[j]);
                    planted.add("x[" + j + "] " + (isFixed ? "BOTH" : slopes[j] > 0 ? "UPPER" : "LOWER"));
                }
            }
            ProblemBuilder builder = Problem.builder(n)
                    .bounds(lower, upper)
                    .constraints(new double[] {most + rowUnit, -100}, new double[] {INFINITY, 100}, (x, c) -> {
                        Arrays.fill(c, 0);
                        for (int k = 0; k < slopes.length; k++) {
                            assertThat(x[k % n]).isBetween(lower[k % n], upper[k % n]);
                            c[k / n] += slopes[k] * x[k % n];
                        }
                    });
            if (seed % 2 == 0) {
                builder.jacobian((x, values) -> System.arraycopy(slopes, 0, values, 0, slopes.length));
            }

            Conflict conflict = Conflict.find(solver, builder.build());

            assertThat(conflict.members())
                    .as("seed " + seed)
                    .extracting(member -> member.name() + " " + member.side())
                    .containsExactlyElementsOf(planted);
        }
    }

    @Test
    void oneOfSeveralConflictsIsIrreducibleByIndependentSolves() {
        for (int seed = 0; seed < Integer.getInteger("conflict.count", 40) / 2; seed++) {
            Random random = new Random(seed);
            Model model = new Model();
            Variable[] x = model.variables("x", 5);
            Arrays.stream(x).forEach(variable -> variable.bounds(-0.3, 0.3));
            for (int i = 0; i < 25; i++) {
                Expression row = dot(random.doubles(5, -1, 1).toArray(), x);
                model.subjectTo(i == 0 ? row.equalTo(0.1) : row.atMost(random.nextDouble() - 0.7));
            }
            CompiledModel compiled = model.compile();

            Conflict conflict = Conflict.find(solver, compiled.newProblem());

            assertThat(conflict.isIrreducible()).as("seed " + seed).isTrue();
            assertThat(statusWith(compiled, conflict.members())).isEqualTo(Status.INFEASIBLE);
            for (Bound member : conflict.members()) {
                List<Bound> others = new ArrayList<>(conflict.members());
                others.remove(member);
                assertThat(statusWith(compiled, others))
                        .as("seed " + seed + " without " + member)
                        .isEqualTo(Status.OPTIMAL);
            }
        }
    }

    private Status statusWith(CompiledModel model, List<Bound> members) {
        ModelProblem problem = model.newProblem();
        IntStream.range(0, model.variableCount()).forEach(j -> problem.setVariableBounds(j, -INFINITY, INFINITY));
        IntStream.range(0, model.constraintCount()).forEach(i -> problem.setConstraintBounds(i, -INFINITY, INFINITY));
        for (Bound bound : members) {
            double lower = bound.side() == Bound.Side.UPPER ? -INFINITY : bound.value();
            double upper = bound.side() == Bound.Side.LOWER ? INFINITY : bound.value();
            if (bound.isConstraint()) {
                problem.setConstraintBounds(bound.index(), lower, upper);
            } else {
                problem.setVariableBounds(bound.index(), lower, upper);
            }
        }
        return solver.solve(problem).status();
    }

    @Test
    void aBudgetThatTheCapsCannotFillHasAllOfThem() {
        Variable[] w = m.variables("w", 300);
        Arrays.stream(w).forEach(weight -> weight.bounds(0, 0.003));
        m.subjectTo("budget", sum(w).equalTo(1));

        Conflict conflict = Conflict.find(solver, m.compile().newProblem());

        assertThat(conflict.members())
                .hasSize(301)
                .filteredOn(bound -> !bound.isConstraint())
                .allMatch(bound -> bound.side() == Bound.Side.UPPER);
        assertThat(conflict.isIrreducible()).isTrue();
        assertThat(conflict.message()).contains("budget = 1.0; w[0] <= 0.003", "and 296 more");
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 1.5})
    void onlyASemidefiniteMatrixGivesAProof(double coupling) {
        Variable[] x = m.variables("x", 2);
        x[0].lowerBound(2);
        x[1].lowerBound(0);
        m.subjectTo(
                "risk",
                quadraticForm(new double[][] {{1, coupling}, {coupling, 1}}, x).atMost(1));

        Conflict conflict = Conflict.find(solver, m.compile().newProblem());

        assertThat(conflict.verdict()).isEqualTo(coupling < 1 ? Conflict.Verdict.PROVED : Conflict.Verdict.LOCAL);
        assertThat(conflict.members()).hasSize(coupling < 1 ? 2 : 3);
    }

    @Test
    void aNonconvexRowIsNeverCalledProved() {
        List<Function<Expression, Expression>> shapes = List.of(
                x -> x.pow(3),
                x -> sin(x),
                x -> x.squared().minus(1).squared(),
                x -> abs(x).negated(),
                x -> sqrt(abs(x)).plus(x.squared()),
                x -> exp(x.squared().negated()),
                x -> min(x, x.times(2)),
                x -> log(x.squared().plus(1)));
        for (Function<Expression, Expression> shape : shapes) {
            Model model = new Model();
            model.subjectTo(shape.apply(model.variable("x").bounds(-0.5, 0.5).start(0.2))
                    .atMost(-2));

            assertThat(Conflict.find(solver, model.compile().newProblem()).verdict())
                    .as("shape " + shapes.indexOf(shape))
                    .isNotIn(Conflict.Verdict.PROVED, Conflict.Verdict.FEASIBLE);
        }
    }

    @Test
    void callbacksAreNamedAndNeverCalledOutsideTheirBounds() {
        Problem problem = Problem.builder(2)
                .variableNames("stock", "bond")
                .bounds(new double[] {0, 0}, new double[] {9, 9})
                .constraintNames("disc", "idle", "floor")
                .constraints(new double[] {-INFINITY, -5, 3}, new double[] {1, 5, INFINITY}, (x, c) -> {
                    assertThat(x).hasSize(2);
                    assertThat(Arrays.stream(x)).allMatch(value -> value >= 0 && value <= 9);
                    c[0] = x[0] * x[0] + x[1] * x[1];
                    c[1] = x[0] - x[1];
                    c[2] = x[0] + x[1];
                })
                .build();

        Conflict conflict = Conflict.find(solver, problem);

        assertThat(conflict.members()).hasToString("[disc <= 1.0, floor >= 3.0]");
        assertThat(conflict.verdict()).isEqualTo(Conflict.Verdict.LOCAL);
        assertThat(Conflict.find(Solver.create(Options.defaults().with(Option.ASSUME_CONVEX, true)), problem)
                        .verdict())
                .isEqualTo(Conflict.Verdict.PROVED);
        assertThat(Relaxation.builder(problem)
                        .constraint("floor", 1)
                        .find(solver)
                        .cost())
                .isCloseTo(3 - Math.sqrt(2), within(1e-4));
        assertThat(problem.variableName(1)).isEqualTo("bond");
        assertThatThrownBy(() -> Problem.builder(2).constraintNames("one").build())
                .hasMessageContaining("names has length 1, but the problem has 0 constraints");
    }

    @Test
    void aSearchThatIsStoppedClaimsNothing() {
        Conflict conflict = Conflict.find(
                Solver.create(Options.defaults().with(Option.TIME_LIMIT, 1e-9)), Rebalancing.of(60, 0.05));

        assertThat(conflict.verdict()).isEqualTo(Conflict.Verdict.UNKNOWN);
        assertThat(conflict.members()).isEmpty();
        assertThat(conflict.message()).contains("time limit");
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-4, 1e-6, 3e-7, 0, -1e-8})
    void theSolveAndTheConflictAgreeOnDiscsThatNearlyTouch(double gap) {
        Variable x = m.variable("x");
        Variable y = m.variable("y");
        m.minimize(y);
        m.subjectTo("left", norm(x, y).atMost(1));
        m.subjectTo("right", norm(x.minus(2 + gap), y).atMost(1));
        m.subjectTo("idle", y.atMost(3));
        ModelProblem problem = m.compile().newProblem();

        Conflict conflict = Conflict.find(solver, problem);

        // A solve that stalls says nothing, and a point that nearly holds then counts.
        boolean isInfeasible = solver.solve(problem).status() == Status.INFEASIBLE;
        assertThat(conflict.verdict() == Conflict.Verdict.FEASIBLE).isNotEqualTo(isInfeasible);
        assertThat(conflict.members()).hasToString(isInfeasible ? "[left <= 1.0, right <= 1.0]" : "[]");
    }

    @Test
    void rowsOfTinyTermsConflictByLessThanTheTolerance() {
        Variable x = m.variable("x");
        m.subjectTo("cap", x.atMost(1e-9));
        m.subjectTo("idle", x.atMost(1));
        m.subjectTo("floor", x.atLeast(2e-9));
        ModelProblem problem = m.compile().newProblem();

        assertThat(solver.solve(problem).status()).isEqualTo(Status.INFEASIBLE);
        assertThat(Conflict.find(solver, problem).members())
                .extracting(Bound::name)
                .containsExactly("cap", "floor");
        assertThat(Relaxation.builder(problem).constraint("cap", 1).find(solver).cost())
                .isCloseTo(1e-9, within(1e-11));
    }

    @Test
    void aDefinitionThatReachesOnlyAnIdlePieceIsLeftOut() {
        Variable x = m.variable("x");
        Variable used = m.variable("used");
        Variable idle = m.variable("idle");
        m.subjectTo("defines used", used.equalTo(x.times(2)));
        m.subjectTo("defines idle", idle.equalTo(x.minus(9)));
        m.subjectTo("floor", x.atLeast(1));
        m.subjectTo("cap", max(used, idle).atMost(1));

        Conflict conflict = Conflict.find(solver, m.compile().newProblem());

        assertThat(conflict.members()).extracting(Bound::name).containsExactly("floor", "cap");
        assertThat(conflict.definitions()).extracting(Bound::name).containsExactly("defines used");
    }

    @Test
    @SuppressWarnings("NullAway") // The null is the fault under test.
    void aMissingNameIsRefusedByItsIndex() {
        assertThatThrownBy(() -> Problem.builder(2).variableNames("stock", null))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("the name of variable 1 is null");
    }

    @Test
    void aBudgetIsAMemberAndTheMessageNamesTheDefinitions() {
        Variable[] w = m.variables("w", 2);
        Variable exposure = m.variable("exposure");
        w[0].bounds(0, 0.3);
        m.subjectTo("budget", w[0].plus(w[1]).equalTo(1));
        m.subjectTo("factor", exposure.equalTo(w[1].times(2)));
        m.subjectTo("cap", exposure.atMost(0.6));

        Conflict conflict = Conflict.find(solver, m.compile().newProblem());

        assertThat(conflict.members()).extracting(Bound::name).containsExactly("budget", "cap", "w[0]");
        assertThat(conflict.message()).endsWith("given what is defined by factor.");
    }

    @Test
    void aBadTypicalSizeIsRefusedByItsName() {
        assertThatThrownBy(() -> Problem.builder(1).variableNames("stock").typicalVariableSizes(-1))
                .hasMessageContaining("variable stock is -1.0");
        assertThatThrownBy(() -> Problem.builder(1).constraintNames("cap").typicalConstraintSizes(-1))
                .hasMessageContaining("constraint cap is -1.0");
    }
}
