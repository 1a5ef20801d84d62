package io.sqp4j.core.properties;

import io.sqp4j.Certificate;
import io.sqp4j.Certificate.Objection;
import io.sqp4j.Certificate.Objection.Kind;
import io.sqp4j.Problem;
import io.sqp4j.core.properties.Planted.Range;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** The certificate passes planted answers, and tells what is wrong with points that are clearly not answers. */
@ParameterizedClass
@CsvSource({
    "SMOOTH, EXPRESSIONS, PLAIN",
    "SMOOTH, EXPRESSIONS, OTHER_UNITS",
    "SMOOTH, EXPRESSIONS, OTHER_ORIGINS",
    "KINKED, EXPRESSIONS, PLAIN",
    "KINKED, EXPRESSIONS, OTHER_UNITS",
    "KINKED, EXPRESSIONS, OTHER_ORIGINS",
    "SMOOTH, CALLBACKS_WITH_GRADIENTS, OTHER_UNITS",
    "SMOOTH, CALLBACKS_ALONE, PLAIN",
    "SMOOTH, CALLBACKS_ALONE, OTHER_ORIGINS"
})
record CertifiedAnswersTest(Family family, Spelling spelling, Frame.Kind kind) {
    /** A violation or a loss that no tolerance excuses, in units near 1. */
    private static final double CLEARLY = 1e-2;

    @Test
    void passesTheAnswer() {
        forEachSeed(one -> one.expect(one.problem.answer(), "a pass", Certificate::passed));
    }

    @Test
    void namesAVariableOutsideItsBounds() {
        forEachSeed(one -> {
            int j = one.random.nextInt(one.problem.loner());
            Range range = one.problem.bounds().get(j);
            double[] u = one.problem.answer().clone();
            double excess = Generator.between(one.random, 0.05, 0.5);
            u[j] = Double.isFinite(range.lower()) ? range.lower() - excess : range.upper() + excess;
            if (Double.isFinite(u[j])) {
                one.expect(u, "u" + j + " out of bounds", found -> refusesFirst(found, Kind.BOUND, j));
            }
        });
    }

    @Test
    void namesAVariableThatCouldDescend() {
        forEachSeed(one -> {
            int j = one.problem.loner();
            double[] u = one.problem.answer().clone();
            u[j] += Generator.signed(one.random, 0.5, 3);
            if (one.problem.loss(u) > CLEARLY) {
                one.expect(u, "descent along u" + j, found -> refusesFirst(found, Kind.DESCENT, j));
            }
        });
    }

    @Test
    void refusesAPointNearbyAndNamesJustTheViolatedRows() {
        forEachSeed(one -> {
            Planted problem = one.problem;
            double[] u = problem.answer().clone();
            Arrays.setAll(u, j -> problem.bounds().get(j).clamp(u[j] + Generator.signed(one.random, 0.05, 0.5)));
            if (problem.violation(u) > CLEARLY || problem.loss(u) > CLEARLY) {
                one.expect(
                        u,
                        "a refusal that names the violated rows",
                        found -> !found.passed() && namesViolatedRows(found, problem, u));
            }
        });
    }

    private static boolean refusesFirst(Certificate certificate, Kind kind, int index) {
        return !certificate.passed()
                && certificate.objections().stream()
                        .limit(1)
                        .anyMatch(first -> first.kind() == kind && first.index() == index);
    }

    private static boolean namesViolatedRows(Certificate certificate, Planted problem, double[] u) {
        List<Integer> named = certificate.objections().stream()
                .filter(objection -> objection.kind() == Kind.VIOLATION)
                .map(Objection::index)
                .toList();
        for (int i = 0; i < problem.rows().size(); i++) {
            double excess = problem.rows().get(i).excess(u);
            if (named.contains(i) ? excess <= 0 : excess > CLEARLY) {
                return false;
            }
        }
        return true;
    }

    private void forEachSeed(Consumer<Case> check) {
        Trials.run((trials, seed, random) -> {
            Planted problem = Generator.feasible(family, seed, 0);
            Frame frame = Frame.of(kind, problem, random);
            trials.about(problem, frame);
            check.accept(new Case(trials, problem, frame, spelling, random));
        });
    }

    private record Case(Trials trials, Planted problem, Frame frame, Spelling spelling, SplittableRandom random) {
        /** Checks a point's certificate, given the answer's multipliers and given zeros. */
        void expect(double[] u, String what, Predicate<Certificate> isRight) {
            double[] known = frame.multipliers(problem);
            Problem written = spelling.write(problem, frame);
            for (double[] y : List.of(known, new double[known.length])) {
                Certificate found = Certificate.of(written, frame.outward(u), y);
                trials.require(
                        isRight.test(found),
                        () -> "expected " + what + " at u = " + Planted.inWords(u) + " with multipliers "
                                + Planted.inWords(y) + ", but found\n  " + found);
            }
        }
    }
}
