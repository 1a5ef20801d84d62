package io.sqp4j.core.properties;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.model.ModelProblem;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** However a problem is stated, the verdict is never wrong and nearly always given. {@link Trials} says how to try more seeds. */
@ParameterizedClass
@EnumSource(
        value = Option.Step.class,
        names = {"AUTO", "BARRIER"})
class RestatedProblemsTest {
    /** These problems take tens of iterations, so a solve that needs more than this counts as unsolved. */
    private static final int MOST_ITERATIONS = 2000;

    private final Solver solver;

    RestatedProblemsTest(Option.Step step) {
        solver = Solver.create(Options.defaults().with(Option.STEP, step).with(Option.MAX_ITERATIONS, MOST_ITERATIONS));
    }

    @ParameterizedTest
    @CsvSource({
        "SMOOTH, EXPRESSIONS",
        "KINKED, EXPRESSIONS",
        "SMOOTH, CALLBACKS_WITH_GRADIENTS",
        "SMOOTH, CALLBACKS_ALONE",
        "QUADRATIC, RESIDUALS_ALONE"
    })
    void inOtherUnits(Family family, Spelling spelling) {
        solveAll(family, spelling, Frame.Kind.OTHER_UNITS);
    }

    @ParameterizedTest
    @CsvSource({
        "SMOOTH, EXPRESSIONS",
        "KINKED, EXPRESSIONS",
        "SMOOTH, CALLBACKS_WITH_GRADIENTS",
        "SMOOTH, CALLBACKS_ALONE",
        "QUADRATIC, RESIDUALS_ALONE"
    })
    void aboutOtherOrigins(Family family, Spelling spelling) {
        solveAll(family, spelling, Frame.Kind.OTHER_ORIGINS);
    }

    @ParameterizedTest
    @CsvSource({
        "KINKED, EXPRESSIONS",
        "KINKED, KINKS_AS_ROWS",
        "QUADRATIC, EXPRESSIONS",
        "QUADRATIC, NORM_SQUARED",
        "QUADRATIC, DECLARED_SQUARES",
        "QUADRATIC, RESIDUALS_ALONE",
        "SMOOTH, EXPRESSIONS",
        "SMOOTH, CALLBACKS_WITH_HESSIAN",
        "SMOOTH, CALLBACKS_WITH_GRADIENTS",
        "SMOOTH, CALLBACKS_ALONE"
    })
    void inEquivalentSpellings(Family family, Spelling spelling) {
        solveAll(family, spelling, Frame.Kind.PLAIN);
    }

    @ParameterizedTest
    @EnumSource(names = {"EXPRESSIONS", "CALLBACKS_WITH_GRADIENTS"})
    void fromSteepStarts(Spelling spelling) {
        Trials.run((trials, seed, random) -> {
            Planted problem = SteepStart.of(Generator.feasible(Family.STEEP, seed, 0), random);
            solve(trials, problem, spelling, Frame.Kind.PLAIN, random);
        });
    }

    @ParameterizedTest
    @EnumSource
    void withContradictoryRows(Frame.Kind kind) {
        Trials.run((trials, seed, random) -> {
            Family family = Generator.oneOf(random, Family.values());
            solve(trials, Generator.infeasible(family, seed), Spelling.EXPRESSIONS, kind, random);
        });
    }

    @ParameterizedTest
    @EnumSource(names = {"SMOOTH", "KINKED"})
    void warmAfterChangedParametersAndBounds(Family family) {
        Trials.run((trials, seed, random) -> {
            Planted first = Generator.feasible(family, seed, 0);
            Frame frame = Frame.of(Generator.oneOf(random, Frame.Kind.values()), first, random);
            trials.about(first, frame);
            ModelProblem problem = AsExpressions.withParameters(first, frame);
            try (PreparedProblem prepared = solver.prepare(problem)) {
                Result last = prepared.solve();
                for (int edition = 1; edition <= 2; edition++) {
                    Planted next = Generator.feasible(family, seed, edition);
                    trials.about(next, frame);
                    AsExpressions.change(problem, next, frame);
                    last = edition == 1 ? prepared.resolve() : prepared.resolveFrom(last.warmStart());
                    trials.judge(next, frame, last);
                }
            }
        });
    }

    private void solveAll(Family family, Spelling spelling, Frame.Kind kind) {
        Trials.run(
                (trials, seed, random) -> solve(trials, Generator.feasible(family, seed, 0), spelling, kind, random));
    }

    private void solve(Trials trials, Planted problem, Spelling spelling, Frame.Kind kind, SplittableRandom random) {
        Frame frame = Frame.of(kind, problem, random);
        trials.about(problem, frame);
        trials.judge(problem, frame, solver.solve(spelling.write(problem, frame)));
    }
}
