package io.sqp4j.discrete;

import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.TreeSearch;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Solution;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Neither units, nor the size of a big M, nor the way that an objective is written may change what a search proves. */
class ScalingTest {
    private static final Solver SOLVER =
            Solver.create(Options.defaults().with(Option.THREADS, 1).with(Option.NODE_LIMIT, 2000));

    /** The unit of the variables and of the objective, and a bound that is never reached, in the variables' unit. */
    private record Units(double variable, double objective, double bigM) {}

    /** Returns a dispatch problem with every kind of decision, whose optimum in these units depends on the seed alone. */
    private static Model dispatch(int seed, Units units, boolean isExpanded, boolean hasObjectiveVariable) {
        Random random = new Random(7919L * seed);
        double unit = units.variable;
        Model model = new Model();
        Variable[] x = model.variables("x", 3 + random.nextInt(3));
        List<Expression> costs = new ArrayList<>();
        for (Variable amount : x) {
            switch (random.nextInt(6)) {
                case 0 -> amount.bounds(-3 * unit, 6 * unit);
                case 1 -> amount.bounds(-1.6 * unit, 4.6 * unit).multipleOf(1.5 * unit);
                case 2 -> amount.semicontinuous(2 * unit, units.bigM * unit);
                case 3 -> amount.bounds(-units.bigM * unit, units.bigM * unit).minimumSize(2 * unit);
                case 4 -> {
                    Variable on = model.variable("on").binary();
                    model.subjectTo(amount.lowerBound(0).atMost(on.times(units.bigM * unit)));
                    model.subjectTo(amount.atLeast(on.times(1.5 * unit)));
                    costs.add(on.times(5 * random.nextDouble()));
                }
                default -> amount.start(0);
            }
            double weight = 0.1 + 2 * random.nextDouble();
            double wish = 7 * random.nextDouble() - 2;
            Expression share = amount.dividedBy(unit);
            Expression square = isExpanded
                    ? share.squared().minus(share.times(2 * wish)).plus(wish * wish)
                    : share.minus(wish).squared();
            costs.add(square.times(weight));
        }
        if (random.nextBoolean()) {
            model.sos2(x);
        } else {
            model.atMostNonzero(1 + random.nextInt(x.length), x);
        }
        model.subjectTo(sum(x).dividedBy(unit).equalTo(0.5 * random.nextInt(16)));
        Expression cost = sum(costs).times(units.objective);
        if (hasObjectiveVariable) {
            Variable total = model.variable("total");
            model.subjectTo(total.atLeast(cost));
            cost = total;
        }
        model.minimize(cost);
        return model;
    }

    private static TreeSearch searchOf(Solution solution) {
        return solution.result().treeSearch().orElseThrow();
    }

    private static void assertProves(Model model, double optimum) {
        Solution solution = model.solve(SOLVER);
        assertThat(solution.status()).isEqualTo(Status.OPTIMAL);
        assertThat(solution.objective()).isCloseTo(optimum, within(1e-4 * Math.abs(optimum) + 1e-9));
    }

    @Test
    void noUnitsOrBigMGiveAFalseBound() {
        List<Units> all = List.of(
                new Units(1e8, 1, 1e6),
                new Units(1e8, 1e5, 1e3),
                new Units(1e6, 1, 1e9),
                new Units(1e3, 1e9, 1e12),
                new Units(1e-5, 1e5, 1e3));
        int feasible = 0;
        int proved = 0;
        for (int seed = 0; seed < 300; seed++) {
            Solution plain = dispatch(seed, new Units(1, 1, 100), false, false).solve(SOLVER);
            assertThat(searchOf(plain).isProved()).isTrue();
            for (int k = 0; plain.status() == Status.OPTIMAL && k < all.size(); k++) {
                Units units = all.get(k);
                Solution scaled =
                        dispatch(seed, units, seed % 2 == 0, seed % 4 < 2).solve(SOLVER);
                assertThat(searchOf(scaled).bound() / units.objective)
                        .as("seed %d in %s", seed, units)
                        .isLessThanOrEqualTo(plain.objective() * (1 + 1e-5) + 1e-6);
                feasible++;
                proved += searchOf(scaled).isProved() ? 1 : 0;
            }
        }
        assertThat(proved).isGreaterThan(feasible * 98 / 100);
    }

    @Test
    void aGentleSlopeOverALongRangeIsNotFlat() {
        Model far = new Model();
        Variable n = far.variable("n").integer().lowerBound(1);
        far.subjectTo(log(n).atLeast(25));
        far.minimize(n);
        assertProves(far, Math.ceil(Math.exp(25)));

        Model fine = new Model();
        fine.minimize(
                fine.variable("x").bounds(0, 1).multipleOf(1e-18).minus(0.3).squared());
        assertProves(fine, 0);
    }

    @Test
    void integersBeyondTheReachOfCutsAreNotTriedOneByOne() {
        Model square = new Model();
        square.minimize(square.variable("n").integer().minus(3e9 + 0.4).squared());
        assertProves(square, 0.16);

        Model steep = new Model();
        Variable n = steep.variable("n").integer();
        steep.subjectTo(exp(n).atMost(Math.exp(40.5)));
        steep.maximize(n);
        assertProves(steep, 40);
    }

    @Test
    void aShrunkenBigMKeepsItsDigits() {
        Model model = new Model();
        Variable x = model.variable("x").bounds(0, 5.3);
        Variable on = model.variable("on").binary();
        model.subjectTo(x.atMost(on.times(1e18)));
        model.minimize(x.minus(5).squared().plus(on));
        assertThat(searchOf(model.solve(SOLVER)).bound()).isCloseTo(1, within(1e-3));
    }

    @Test
    void aRowThatIsJustMetInLargeUnitsIsFeasible() {
        Model model = new Model();
        Variable lots = model.variable("lots").bounds(-1.6e8, 4.6e8).multipleOf(1.5e8);
        Variable x = model.variable("x").lowerBound(0);
        Variable on = model.variable("on").binary();
        model.subjectTo(x.atMost(on.times(1e14)));
        model.subjectTo(x.atLeast(on.times(1.5e8)));
        model.subjectTo(lots.plus(x).times(1e-11).equalTo(4.5 * 1e-3));
        model.minimize(x.times(1e-8).minus(1.4).squared());
        assertProves(model, 0.01);
    }

    @Test
    void theRoundOffOfPropagationDoesNotBreakARowOfLargeTerms() {
        Model model = new Model();
        double[] units = {1, 1e-5, 1e6};
        Variable[] x = model.variables("x", 3);
        for (int j = 0; j < 3; j++) {
            x[j].bounds(-1.6 * units[j], 4.6 * units[j]).multipleOf(1.5 * units[j]);
        }
        Variable n = model.variable("n").bounds(-3, 4).integer();
        model.subjectTo(sum(x[0].times(1e7), x[1].times(2e7 / 1e-5), n.times(1e7), x[2].times(7))
                .equalTo(5e6));
        double[] wishes = {1.4, -1.5, 0};
        model.minimize(sum(3, j -> x[j].dividedBy(units[j]).minus(wishes[j]).squared())
                .plus(n.minus(2).squared()));
        assertProves(model, 0.01);
    }

    @Test
    void aFreeVariableTakesItsUnitFromThoseThatItBalances() {
        Model model = new Model();
        Variable[] x = model.variables("x", 4);
        double[] units = {1e-3, 1e3, 1, 1e10};
        double[] wishes = {2.57, -0.27, 1.72, 4.78};
        double[] weights = {1.92, 1.81, 0.688, 0.692};
        double[] uses = {0.7, 2, 1, 2};
        Variable[] on = model.variables("on", 3);
        for (int j = 0; j < 3; j++) {
            model.subjectTo(x[j].lowerBound(0).atMost(on[j].binary().times(1e3 * units[j])));
        }
        model.atMostNonzero(3, x);
        model.subjectTo(sum(4, j -> x[j].times(uses[j] * 1e7 / units[j])).equalTo(0));
        Expression cost = sum(
                4,
                j -> x[j].squared()
                        .times(weights[j] / (units[j] * units[j]))
                        .minus(x[j].times(2 * wishes[j] * weights[j] / units[j])));
        model.minimize(sum(cost, on[0].times(3.21), on[1].times(3.56), on[2].times(1.59)));
        // The first alone is on, and the last is -0.35 of it.
        double slope = weights[0] * wishes[0] - 0.35 * weights[3] * wishes[3];
        assertProves(model, 3.21 - slope * slope / (weights[0] + 0.35 * 0.35 * weights[3]));
    }

    @Test
    void aQuickSolveThatMissesTheConstraintsProvesNothing() {
        Model model = new Model();
        Variable lots = model.variable("lots").bounds(-1.6e-5, 4.6e-5).multipleOf(1.5e-5);
        Variable x = model.variable("x").bounds(-3e10, 6e10);
        Variable y = model.variable("y").semicontinuous(2e10, 6e10);
        Variable t = model.variable("t");
        model.sos1(lots, x, y);
        model.subjectTo(sum(lots.times(2e5), x.times(1e-10), y.times(2e-10)).equalTo(7.5));
        model.subjectTo(t.equalTo(sum(
                lots.dividedBy(1e-5).minus(2.24).squared().times(0.711),
                x.dividedBy(1e10).plus(1.186).squared().times(1.82),
                y.dividedBy(1e10).minus(4.807).squared().times(0.533))));
        model.minimize(t);
        assertProves(model, 0.711 * 2.24 * 2.24 + 1.82 * 1.186 * 1.186 + 0.533 * 1.057 * 1.057);
    }

    @Test
    void aHugeObjectiveWithBoundsIsNotUnbounded() {
        Model model = new Model();
        Variable x = model.variable("x").bounds(1, 5);
        Variable t = model.variable("t");
        Variable n = model.variable("n").integer().bounds(0, 5);
        model.subjectTo(t.equalTo(constant(2).pow(exp(x)).minus(x.times(0.275)).minus(n.times(2.014))));
        model.maximize(t);
        Solution solution = model.solve(SOLVER);
        assertThat(solution.status()).isNotEqualTo(Status.UNBOUNDED);
        assertThat(solution.value(x)).isCloseTo(5, within(1e-6));
    }

    @Test
    void aVariableThatDefinesTheObjectiveIsConvexInEitherSense() {
        for (int sign : new int[] {1, -1}) {
            Model model = new Model();
            Variable n = model.variable("n").integer();
            Variable t = model.variable("t");
            model.subjectTo(t.equalTo(n.minus(0.7).squared().times(sign)));
            if (sign > 0) {
                model.minimize(t);
            } else {
                model.maximize(t);
            }
            assertProves(model, 0.09 * sign);
        }
    }
}
