package io.sqp4j.model.control;

import static io.sqp4j.model.Functions.sin;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.sqp4j.WarmStart;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class OptimalControlTest {
    private final OptimalControl task = new OptimalControl(2, 0.5);
    private final Variable u = task.control("u").bounds(-1, 1).start(0.25);
    private final Variable x = task.state("x").upperBound(5);

    @Test
    void compilesToTheStatedFunctions() {
        Parameter goal = task.reference("goal", 1);
        Parameter weight = task.parameter("weight", 1);
        task.integrator(Integrator.euler());
        task.dynamics(x, u.plus(task.time()));
        task.stageCost(x.minus(goal).squared());
        task.stageCost(u.times(weight));
        task.terminalCost(x.times(goal));
        ControlProblem problem = task.compile();
        problem.setState(3);
        problem.setTime(10);
        problem.setParameter(weight, 2);
        problem.setReference(goal, 2, 100);
        double[] point = {2, 0.5, 4, -1, 5};
        double[] rows = new double[3];
        problem.problem().constraints(point, rows);
        double[] start = new double[5];
        problem.problem().start(start);

        assertThat(rows).containsExactly(2 - 3, 2 + 0.5 * 10.5 - 4, 4 + 0.5 * 9.5 - 5);
        assertThat(problem.problem().objective(point)).isEqualTo(1 + 1 + 9 - 2 + 500);
        assertThat(start).containsExactly(3, 0.25, 3, 0.25, 3);
    }

    @Test
    void shiftsEachVariableAndRowToItsOwnKind() {
        task.dynamics(x, u);
        task.subjectTo("power", x.times(u).atMost(1));
        task.subjectTo("wall", x.atLeast(0)).soft(1);
        task.terminalConstraint("rest", x.equalTo(0));
        ControlProblem problem = task.compile();
        ModelProblem plain = problem.problem();
        double[] variables =
                IntStream.range(0, plain.variableCount()).asDoubleStream().toArray();
        double[] rows =
                IntStream.range(0, plain.constraintCount()).asDoubleStream().toArray();
        WarmStart shifted = problem.shift(WarmStart.of(variables, rows, variables));

        assertThat(Arrays.stream(shifted.point()).mapToObj(j -> plain.variableName((int) j)))
                .containsExactly(
                        "x[1]", "u[1]", "x[2]", "u[1]", "x[2]", "shortfall of wall[2]", "shortfall of wall[2]");
        assertThat(Arrays.stream(shifted.multipliers()).mapToObj(i -> plain.constraintName((int) i)))
                .containsExactly(
                        "measured x",
                        "power[1]",
                        "dynamics of x[1]",
                        "wall[2]",
                        "power[1]",
                        "dynamics of x[1]",
                        "wall[2]",
                        "rest[2]");
    }

    @Test
    void findsSquaresUnderWeightsAndTheStatesThatBend() {
        Variable[] y = task.states("y", 2);
        Parameter weight = task.parameter("weight", 2);
        task.dynamics(x, y[0].times(weight).plus(sin(y[1])));
        task.dynamics(y, u, x.plus(sin(y[1]).times(weight)).dividedBy(weight));
        task.stageCost(sin(x).squared().plus(u.squared().times(3)).times(weight));
        task.terminalCost(x.squared().dividedBy(weight).minus(y[0].squared()));
        StagedFunctions functions = new StagedFunctions(task.compile().stage, 1e-7);

        assertThat(functions.layout.stage().squares()).isEqualTo(2);
        assertThat(functions.layout.terminal().squares()).isEqualTo(1);
        assertThat(functions.otherCost).isNotNull();
        assertThat(functions.layout.nonlinearStates()).isEqualTo(List.of(2));
    }

    @Test
    void refusesAFaultyStatementByName() {
        refuses(() -> new OptimalControl(0, 1), "the horizon is 0");
        refuses(() -> new OptimalControl(1, Double.NaN), "the length of a stage is NaN");
        refuses(() -> new OptimalControl(1, 1).compile(), "0 states and 0 controls");
        refuses(() -> Integrator.collocation(6), "from 1 to 5");
        refuses(() -> Integrator.rungeKutta(0), "at least 1");
        refuses(task::compile, "state x has no dynamics");
        refuses(() -> task.dynamics(u, x), "u is not a state");
        refuses(() -> task.dynamics(new Variable[] {x}, u, u), "1 states were given 2 rates");
        refuses(() -> task.stageCost(new Model().variable("stranger")), "another model");
        refuses(() -> task.subjectTo("wall", x.atLeast(0)).soft(-1), "soft constraint wall");
        task.dynamics(x, u);
        refuses(() -> task.dynamics(x, u), "twice");
        task.terminalCost(u);
        refuses(task::compile, "the terminal cost has a control in it");
    }

    @Test
    void refusesFaultyRatesAndAlgebraicStatesByName() {
        refuses(() -> task.rateLimit(x, -1, 1), "x is not a control");
        refuses(() -> task.rateLimit(u, 1, 2), "the rate of u is limited to between 1.0 and 2.0");
        refuses(() -> task.rateLimit(u, Double.NaN, 2), "NaN");
        refuses(() -> task.freeInitialState(u), "u is not a state");
        Variable z = task.algebraicState("z");
        refuses(() -> task.dynamics(z, u), "z is an algebraic state");
        refuses(() -> task.algebraicEquation("valve", z.atMost(x)), "valve is an inequality");
        task.dynamics(x, z);
        refuses(task::compile, "[z] have the equations []");
        task.algebraicEquation("valve", z.equalTo(u));
        ControlProblem problem = task.compile();
        refuses(() -> problem.setLastControl(1, 2), "has 2 entries");
        refuses(() -> problem.setLastControl(Double.NaN), "control u is NaN");
        refuses(() -> problem.setGuess(z, 2, 0), "z has no node 2");
        task.terminalConstraint("shut", z.equalTo(0));
        refuses(task::compile, "shut has a control in it");
        task.algebraicState("force");
        task.algebraicEquation("rod", x.equalTo(1));
        refuses(task::compile, "determine force, so the index is above 1");
    }

    @Test
    void aRateAndAFreeParameterAddNoStates() {
        task.dynamics(x, u.times(task.freeParameter("gain")));
        task.rateLimit(u, -1, 1);
        task.integrator(Integrator.euler());
        ControlProblem problem = task.compile();
        problem.setLastControl(0.5);
        double[] rows = new double[5];
        problem.problem().constraints(new double[] {0, 1, 2, -1, 3, 4}, rows);

        assertThat(rows).containsExactly(0, (1 - 0.5) / 0.5, 0.5 * 4 - 2, (-1 - 1) / 0.5, 2 - 0.5 * 4 - 3);
    }

    @Test
    void refusesAFinalTimeThatMayBeNegative() {
        Variable duration = task.freeFinalTime();
        task.dynamics(x, u);
        ControlProblem problem = task.compile();
        refuses(() -> problem.setBounds(duration, -1, 5), "lower bound of the final time is -1.0");
        duration.bounds(-2, 5);
        refuses(task::compile, "lower bound of the final time is -2.0");
    }

    @Test
    void refusesFaultyDataByName() {
        Parameter goal = task.reference("goal", 0);
        Parameter mass = task.parameter("mass", 1);
        task.dynamics(x, u);
        ControlProblem problem = task.compile();
        refuses(() -> problem.setState(1, 2), "the state has 2 entries");
        refuses(() -> problem.setReference(goal, 3, 0), "goal has no node 3");
        refuses(() -> problem.setReference(mass, 0, 0), "mass is not a reference");
        refuses(() -> problem.setParameter(mass, Double.NaN), "mass is NaN");
        refuses(() -> problem.setParameter(task.parameter("late", 0), 1), "late is not a parameter");
        refuses(() -> problem.setBounds(u, 1, 0), "no number lies between");
        refuses(() -> problem.shift(WarmStart.of(new double[1], new double[1], new double[1])), "has 1 variables");
    }

    private static void refuses(ThrowingCallable call, String words) {
        assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(words);
    }
}
