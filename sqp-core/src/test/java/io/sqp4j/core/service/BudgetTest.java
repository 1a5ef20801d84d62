package io.sqp4j.core.service;

import static io.sqp4j.model.Functions.exp;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sqp4j.Listener;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import io.sqp4j.spi.support.Checkpoint;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Every budget ends a solve with its own status and the best point so far. */
class BudgetTest {
    private final List<Double> objectives = new ArrayList<>();
    private final List<Double> infeasibilities = new ArrayList<>();

    @Test
    void iterationLimit() {
        Result result = solve(valley(), Options.defaults().with(Option.MAX_ITERATIONS, 5), iteration -> true);
        assertBestSoFar(result, Status.ITERATION_LIMIT);
        assertThat(result.iterations()).isEqualTo(5);
    }

    @Test
    void evaluationLimit() {
        Result result = solve(valley(), Options.defaults().with(Option.MAX_EVALUATIONS, 6), iteration -> true);
        assertBestSoFar(result, Status.EVALUATION_LIMIT);
        assertThat(result.count(Result.Count.OBJECTIVE_EVALUATIONS)).isEqualTo(6);
    }

    @Test
    void aTimeLimitThatHasPassedStillGivesTheStartsValue() {
        Result result = solve(valley(), Options.defaults().with(Option.TIME_LIMIT, 1e-9), iteration -> true);
        assertThat(result.status()).isEqualTo(Status.TIME_LIMIT);
        assertThat(result.point()).containsExactly(-1.2, 1);
        assertThat(result.objective()).isEqualTo(valley().objective(result.point()));
    }

    @Test
    void listenerStop() {
        assertBestSoFar(solve(valley(), Options.defaults(), iteration -> iteration.number() < 4), Status.CANCELLED);
    }

    @Test
    void interruptionLeavesTheThreadInterrupted() {
        Result result = solve(valley(), Options.defaults(), iteration -> {
            if (iteration.number() == 4) {
                Thread.currentThread().interrupt();
            }
            return true;
        });
        assertThat(Thread.interrupted()).isTrue();
        assertBestSoFar(result, Status.CANCELLED);
    }

    @Test
    void aLargeSubproblemDoesNotOutliveAnInterruption() {
        Problem problem = Tapped.with(new Chain(2000).newCase(1), method -> {
            if (method.equals("hessian")) {
                Thread.currentThread().interrupt();
            }
        });
        Result result = Solver.create().solve(problem);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(result.status()).isEqualTo(Status.CANCELLED);
        assertThat(result.count(Result.Count.FACTORIZATIONS)).isZero();
    }

    @Test
    void aTimeLimitStopsThePreparingOfALargeProblemEachTime() {
        Solver solver = Solver.create(Options.defaults().with(Option.TIME_LIMIT, 1e-9));
        try (PreparedProblem prepared = solver.prepare(new Chain(2000).newCase(1))) {
            Result first = prepared.solve();
            assertThat(first.status()).isEqualTo(Status.TIME_LIMIT);
            assertThat(first.message()).contains("still being prepared");
            assertThat(first.point()).containsOnly(0.5);
            assertThat(prepared.resolve().message()).contains("still being prepared");
            assertThat(prepared.run(SolveRequest.cold().withLimit(Option.TIME_LIMIT, 600.0))
                            .status())
                    .isEqualTo(Status.OPTIMAL);
        }
    }

    @Test
    void aPreparationThatWasInterruptedMidwayIsFinishedLater() {
        Chain chain = new Chain(2000);
        AtomicBoolean interrupts = new AtomicBoolean(true);
        AtomicInteger layouts = new AtomicInteger();
        Problem problem = Tapped.with(chain.newCase(1), method -> {
            layouts.addAndGet(method.equals("jacobianPattern") ? 1 : 0);
            if (method.equals("hessianPattern") && interrupts.getAndSet(false)) {
                Thread.currentThread().interrupt();
            }
        });
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            Result stopped = prepared.solve();
            assertThat(Thread.interrupted()).isTrue();
            assertThat(stopped.status()).isEqualTo(Status.CANCELLED);
            assertThat(stopped.count(Result.Count.OBJECTIVE_EVALUATIONS)).isZero();
            assertThat(layouts).hasValue(1);
            assertThat(prepared.resolve().status()).isEqualTo(Status.OPTIMAL);
            assertThat(layouts).as("a finished stage is kept").hasValue(1);
        }
    }

    @Test
    void planningTheDerivativesOfAModelCanBeStoppedAndDoneAgain() {
        Problem problem = new Chain(2000).newCase(1);
        Runnable timeIsUp = () -> {
            throw new CancellationException();
        };
        assertThatThrownBy(() -> Checkpoint.during(timeIsUp, problem::hessianPattern))
                .isInstanceOf(CancellationException.class);
        assertThat(problem.hessianPattern().size()).isEqualTo(2 * 2000 - 1);
    }

    @Test
    void limitsStartAfreshWithEachSolveSoThatWarmOnesAddUp() {
        Solver solver = Solver.create(Options.defaults().with(Option.MAX_ITERATIONS, 8));
        try (PreparedProblem prepared = solver.prepare(valley())) {
            List<Status> statuses = new ArrayList<>();
            for (int slice = 0; slice < 12; slice++) {
                statuses.add(prepared.resolve().status());
            }
            assertThat(statuses).startsWith(Status.ITERATION_LIMIT).endsWith(Status.OPTIMAL);
        }
    }

    @Test
    void aLimitOnAnyAttemptOfAnInfeasibleProblemSaysSoAndKeepsTheLeastViolation() {
        Model model = new Model();
        Variable x = model.variable("x").start(3);
        Variable y = model.variable("y").start(2);
        model.subjectTo(y.equalTo(exp(x)));
        model.subjectTo(x.equalTo(y.squared()));
        Problem problem = model.compile().newProblem();
        Result whole = Solver.create().solve(problem);
        assertThat(whole.status()).isEqualTo(Status.INFEASIBLE);
        List<String> messages = new ArrayList<>();
        for (int limit = 1; limit < whole.iterations(); limit++) {
            infeasibilities.clear();
            Result cut = solve(problem, Options.defaults().with(Option.MAX_ITERATIONS, limit), iteration -> true);
            assertThat(cut.status()).isEqualTo(Status.ITERATION_LIMIT);
            // A finished attempt stands for its end, which minimises the sum of the violations and not the largest.
            double least = Collections.min(infeasibilities);
            boolean finishedAnAttempt = cut.message().contains("earlier attempt");
            assertThat(cut.infeasibility()).isBetween(least, finishedAnAttempt ? whole.infeasibility() + 1e-4 : least);
            messages.add(cut.message());
        }
        assertThat(messages).last().asString().contains("locally infeasible");
    }

    private Result solve(Problem problem, Options options, Listener listener) {
        return Solver.create(options).solve(problem, iteration -> {
            objectives.add(iteration.objective());
            infeasibilities.add(iteration.infeasibility());
            return listener.onIteration(iteration);
        });
    }

    private void assertBestSoFar(Result result, Status status) {
        assertThat(result.status()).isEqualTo(status);
        assertThat(result.objective())
                .isEqualTo(Collections.min(objectives))
                .isEqualTo(valley().objective(result.point()))
                .isLessThan(objectives.get(0));
    }

    private static Problem valley() {
        Model model = new Model();
        Variable x = model.variable("x").start(-1.2);
        Variable y = model.variable("y").start(1);
        model.minimize(y.minus(x.squared()).squared().times(100).plus(x.minus(1).squared()));
        return model.compile().newProblem();
    }
}
