package io.sqp4j.core.loop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result.Count;
import io.sqp4j.Result.TraceEntry;
import io.sqp4j.Status;
import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.cases.Case;
import io.sqp4j.core.cases.Rules;
import io.sqp4j.core.certificate.Ending;
import io.sqp4j.core.method.Method;
import io.sqp4j.core.method.Methods;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.run.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The loop's own decisions, with scripts for its methods. */
class LoopTest {
    /** The minimum is (1, 2), on the row, with the multiplier 2. The start is feasible. */
    private static Case bowl() {
        return Case.from(3, 3)
                .minimize(x -> x[0].squared().plus(x[1].plus(-2).squared()))
                .row(1, x -> x[0], Case.OPEN)
                .withLinearRows();
    }

    private final List<String> calls = new ArrayList<>();
    private AtStart parts;
    private Scripted activeSet;
    private Scripted restoration;
    private Scripted barrier;
    private Loop loop;

    LoopTest() {
        assemble(bowl());
    }

    private void assemble(Case problem) {
        parts = new AtStart(problem, "");
        activeSet = new Scripted("active set", parts, calls);
        restoration = new Scripted("restoration", parts, calls);
        barrier = new Scripted("barrier", parts, calls);
        Methods methods = new Methods() {
            @Override
            public Method activeSet() {
                return activeSet;
            }

            @Override
            public Method restoration() {
                return restoration;
            }

            @Override
            public Method barrier() {
                return barrier;
            }

            @Override
            public Method fit() {
                return null;
            }
        };
        loop = new Loop(
                parts.evaluator,
                parts.iterate,
                parts.subproblems,
                parts.scales,
                parts.judge,
                methods,
                null,
                new Loop.Display(x -> x, true));
    }

    private Ending run(Opening opening, int iterations) {
        // Keeps the user's units, in which the scripts are written.
        loop.position.chooseScale(false);
        loop.begin(opening, Double.POSITIVE_INFINITY);
        calls.clear();
        return runOn(iterations);
    }

    private Ending runOn(int iterations) {
        parts.budget.start(System.nanoTime(), Options.defaults().with(Option.MAX_ITERATIONS, iterations));
        return loop.run(null, Double.POSITIVE_INFINITY);
    }

    private static Progress withMultiplier(Progress progress, double multiplier, double fraction) {
        QpSolution duals = new QpSolution(2, 1);
        duals.multipliers[0] = multiplier;
        duals.fraction = fraction;
        return progress.with(duals);
    }

    private List<String> trace() {
        return Rules.names(parts.statistics.trace.entries());
    }

    @Test
    void movesOnlyWhenAStepIsAccepted() {
        activeSet.moving(2, 2).attempts.add(() -> {
            parts.tryAt(1.5, 2);
            return Progress.REJECTED;
        });
        assertThat(run(Opening.ACTIVE_SET, 2)).isEqualTo(Ending.ITERATION_LIMIT);
        assertThat(parts.iterate.current().x).containsExactly(2, 2);
        assertThat(parts.statistics.get(Count.ITERATIONS)).isEqualTo(2);
    }

    @Test
    void multipliersFollowAStepByItsFractionAndAProposalWhole() {
        activeSet.attempts.add(() -> {
            parts.tryAt(2, 2);
            return withMultiplier(Progress.ACCEPTED, 8, 0.25);
        });
        run(Opening.ACTIVE_SET, 1);
        assertThat(parts.iterate.multipliers()).containsExactly(2);
        activeSet.proposals.add(withMultiplier(Progress.READY, 8, 0.25));
        runOn(1);
        assertThat(parts.iterate.multipliers()).containsExactly(8);
    }

    @Test
    void aSolutionIsJudgedWithoutAnotherIteration() {
        activeSet.attempts.add(() -> {
            parts.tryAt(1, 2);
            return withMultiplier(Progress.ACCEPTED, 2, 1);
        });
        assertThat(run(Opening.ACTIVE_SET, 1).status()).isEqualTo(Status.OPTIMAL);
        assertThat(loop.position.best.x).containsExactly(1, 2);
        assertThat(loop.pausedAt()).isNull();
    }

    @Test
    void aLimitKeepsTheBestPointAndPausesAtTheLast() {
        activeSet.moving(2, 2).moving(0, 2).moving(1.5, 2);
        run(Opening.ACTIVE_SET, 2);
        assertThat(loop.position.best.x).containsExactly(2, 2);
        assertThat(loop.pausedAt().x).containsExactly(0, 2);
        calls.clear();
        assertThat(loop.resume()).isTrue();
        runOn(3);
        assertThat(calls).containsExactly("active set steps");
        assertThat(loop.position.best.x).containsExactly(1.5, 2);
    }

    @Test
    void aChangedProblemIsNotResumed() {
        Case problem = bowl();
        assemble(problem);
        run(Opening.ACTIVE_SET, 1);
        problem.bound(1, 0, 9);
        assertThat(loop.resume()).isFalse();
        assertThat(loop.abandon()).isEqualTo(parts.radius.value());
        assertThat(loop.abandon()).isInfinite();
    }

    @Test
    void restorationBeginsAnewOnlyAfterAnotherMethodHasStepped() {
        Progress inconsistent = Progress.handOver(Rule.RESTORATION);
        activeSet.proposals.addAll(List.of(inconsistent, inconsistent, Progress.READY, inconsistent));
        restoration.nexts.addAll(Collections.nCopies(2, Progress.handOver(Rule.RESTORED)));
        run(Opening.ACTIVE_SET, 4);
        assertThat(calls)
                .containsExactly(
                        "restoration begins",
                        "restoration steps",
                        "restoration steps",
                        "active set steps",
                        "restoration begins",
                        "restoration steps");
        assertThat(parts.statistics.trace.entries())
                .extracting(TraceEntry::name, TraceEntry::iteration, TraceEntry::count)
                .containsExactly(tuple("restoration", 0L, 2L), tuple("restored", 1L, 2L));
    }

    @Test
    void aDeadEndGetsThreeRestartsAndThenStands() {
        for (int k = 0; k < 9; k++) {
            activeSet.answering(Progress.STUCK);
        }
        assertThat(run(Opening.ACTIVE_SET, 100)).isEqualTo(Ending.STALLED);
        assertThat(calls).filteredOn("active set begins"::equals).hasSize(RestartPolicy.MOST_RESTARTS);
    }

    @Test
    void aLeastViolationIsInfeasibleUnlessAFeasiblePointWasSeen() {
        activeSet.moving(0, 2).answering(Progress.LEAST_VIOLATION);
        assertThat(run(Opening.ACTIVE_SET, 100)).isEqualTo(Ending.STALLED);
        activeSet.answering(Progress.LEAST_VIOLATION);
        assertThat(run(Opening.ACTIVE_SET, 100)).isEqualTo(Ending.LINEARLY_INFEASIBLE);
    }

    @Test
    void aNearlyFeasibleDeadEndSettlesForReducedFeasibility() {
        double tolerance = parts.evaluator.tolerances.requestedFeasibility;
        parts.moveTo(1 - 3 * tolerance, 2);
        activeSet.answering(Progress.LEAST_VIOLATION).proposals.add(Progress.READY);
        activeSet.proposals.add(withMultiplier(Progress.of(Progress.Kind.STATIONARY), 2 - 6 * tolerance, 1));
        assertThat(run(Opening.ACTIVE_SET, 100).status()).isEqualTo(Status.REDUCED_ACCURACY);
        assertThat(trace()).contains("relaxed-feasibility");
    }

    @Test
    void anOpenersPointIsJudgedOnlyOnceItHasHandedOver() {
        barrier.moving(1, 2).answering(Progress.REJECTED);
        barrier.nexts.addAll(List.of(Progress.READY, Progress.handOver(Rule.CROSSOVER)));
        parts.iterate.setMultipliers(new double[] {2});
        barrier.showsMinimum = true;
        activeSet.proposals.add(Progress.READY);
        assertThat(run(Opening.BARRIER, 100).status()).isEqualTo(Status.OPTIMAL);
        assertThat(calls).containsExactly("barrier steps", "barrier steps", "barrier leaves", "active set begins");
    }

    @Test
    void withoutTheRightInertiaTheActiveSetStepHasTheLastWord() {
        barrier.moving(1, 2).nexts.add(Progress.handOver(Rule.CROSSOVER));
        parts.iterate.setMultipliers(new double[] {2});
        activeSet.proposals.add(Progress.READY);
        assertThat(run(Opening.BARRIER, 100).status()).isEqualTo(Status.OPTIMAL);
        assertThat(calls).endsWith("active set steps");
    }

    @Test
    void anOpenerThatDeclinesLeavesTheAttemptToTheActiveSetStep() {
        barrier.entry = Progress.UNDEFINED;
        run(Opening.BARRIER, 1);
        assertThat(calls).containsExactly("active set steps");
    }

    @Test
    void anOpenerThatGivesUpStallsTheAttempt() {
        barrier.nexts.add(Progress.STUCK);
        assertThat(run(Opening.BARRIER, 100)).isEqualTo(Ending.STALLED);
        assertThat(calls).containsExactly("barrier steps");
    }

    @Test
    void aRefusedRestartStillLetsTheStepBeTried() {
        barrier.proposals.addAll(Collections.nCopies(5, Progress.restart(Rule.WATCHDOG)));
        run(Opening.BARRIER, 5);
        assertThat(calls).filteredOn("barrier clears its filter"::equals).hasSize(RestartPolicy.MOST_RESTARTS);
        assertThat(calls).filteredOn("barrier steps"::equals).hasSize(5);
    }

    @Test
    void aPausedOpenerLeavesItsMultipliersAndGoesOnLater() {
        barrier.parting = withMultiplier(Progress.READY, 7, 1);
        run(Opening.BARRIER, 1);
        assertThat(loop.pausedAt().multipliers).containsExactly(7);
        assertThat(loop.resume()).isTrue();
        runOn(2);
        assertThat(calls).containsExactly("barrier steps", "barrier leaves", "barrier steps", "barrier leaves");
    }

    @Test
    void feasibilityComesFirstOnlyWhereItIsLacking() {
        run(Opening.FEASIBILITY_FIRST, 1);
        assertThat(calls).containsExactly("active set steps");
        parts.moveTo(0, 0);
        run(Opening.FEASIBILITY_FIRST, 2);
        assertThat(calls).containsExactly("restoration begins", "restoration steps");
        assertThat(parts.radius.isFirm()).isTrue();
    }

    @Test
    void aCrawlIsLeftOnlyIfTheAttemptSaysSo() {
        assertThat(run(Opening.ACTIVE_SET_WHILE_CHEAP, 400)).isEqualTo(Ending.TOO_COSTLY);
        assertThat(trace()).contains("change-over");
        assertThat(run(Opening.ACTIVE_SET, 800)).isEqualTo(Ending.ITERATION_LIMIT);
    }

    @Test
    void aListenerSeesTheStartAndEachIterationAndCanStop() {
        activeSet.moving(2, 2);
        loop.begin(Opening.ACTIVE_SET, Double.POSITIVE_INFINITY);
        List<String> seen = new ArrayList<>();
        Ending ending = loop.run(
                iteration -> seen.add(iteration.objective() + " " + iteration.accepted()) && seen.size() < 3,
                Double.POSITIVE_INFINITY);
        assertThat(ending).isEqualTo(Ending.STOPPED_BY_LISTENER);
        assertThat(seen).containsExactly("10.0 true", "4.0 true", "4.0 false");
    }
}
