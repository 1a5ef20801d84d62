package io.sqp4j.cli;

import io.sqp4j.Certificate;
import io.sqp4j.Certificate.Objection;
import io.sqp4j.Certificate.Verdict;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.model.ampl.SolFile;
import java.util.Arrays;
import java.util.List;

/** The certificate of an answer from a file. Unlike a caller in Java, a solver may give no point, or one that is not finite. */
record Judgement(
        SolFile answer, Verdict verdict, double gap, int objectiveNumber, double objective, List<Reason> reasons) {

    /** An {@link Objection}, with its words. */
    record Reason(Objection.Kind kind, int index, String name, double amount, String text) {
        static Reason of(Objection objection) {
            return new Reason(
                    objection.kind(), objection.index(), objection.name(), objection.amount(), objection.toString());
        }
    }

    static Judgement of(Problem problem, SolFile answer, Options options) {
        int objectiveNumber = options.get(Option.OBJECTIVE_NUMBER);
        double[] x = answer.point();
        if (x.length != problem.variableCount()) {
            return unjudged(answer, objectiveNumber, -1, "", "the answer has no point");
        }
        for (int j = 0; j < x.length; j++) {
            if (!Double.isFinite(x[j])) {
                String name = problem.variableName(j);
                return unjudged(answer, objectiveNumber, j, name, "variable " + name + " is " + x[j]);
            }
        }
        // Multipliers are only evidence, so zeros stand in for those that are missing or useless.
        double[] multipliers = Arrays.copyOf(answer.multipliers(), problem.constraintCount());
        Arrays.setAll(multipliers, i -> Double.isFinite(multipliers[i]) ? multipliers[i] : 0);
        Certificate certificate = Certificate.of(problem, x, multipliers, options);
        List<Reason> reasons = certificate.objections().stream().map(Reason::of).toList();
        return new Judgement(
                answer, certificate.verdict(), certificate.gap(), objectiveNumber, problem.objective(x), reasons);
    }

    private static Judgement unjudged(SolFile answer, int objectiveNumber, int index, String name, String text) {
        Reason reason = new Reason(Objection.Kind.UNDEFINED, index, name, Double.NaN, text);
        return new Judgement(answer, Verdict.REFUSED, Double.NaN, objectiveNumber, Double.NaN, List.of(reason));
    }

    boolean passed() {
        return verdict != Verdict.REFUSED;
    }
}
