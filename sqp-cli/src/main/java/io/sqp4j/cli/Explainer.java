package io.sqp4j.cli;

import io.sqp4j.Problem;
import io.sqp4j.Solver;
import io.sqp4j.model.Bound;
import io.sqp4j.model.Conflict;
import io.sqp4j.model.Relaxation;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Explains an infeasible model.
 *
 * @param negotiable each NAME or NAME=WEIGHT that may be relaxed. With none, the members of the conflict may, with the weight 1
 * @param relaxes whether to seek a relaxation at all
 */
record Explainer(List<String> negotiable, boolean relaxes) {
    /** What was found. */
    record Explanation(Conflict conflict, @Nullable Relaxation relaxation, double seconds) {}

    /** Refuses what cannot be relaxed in a problem, before any time goes into solving it. */
    void check(Problem problem) {
        builderFor(problem);
    }

    /** The conflict and the relaxation each have the solver's time limit. */
    Explanation explain(Solver solver, Problem problem) {
        long began = System.nanoTime();
        Conflict conflict = Conflict.find(solver, problem);
        Relaxation.Builder builder = builderFor(problem);
        for (Bound member : negotiable.isEmpty() ? conflict.members() : List.<Bound>of()) {
            if (member.isConstraint()) {
                builder.constraint(member.index(), member.side(), 1);
            } else {
                builder.variable(member.index(), member.side(), 1);
            }
        }
        Relaxation relaxation = relaxes && !conflict.members().isEmpty() ? builder.find(solver) : null;
        return new Explanation(conflict, relaxation, ModelRunner.seconds(System.nanoTime() - began));
    }

    private Relaxation.Builder builderFor(Problem problem) {
        Relaxation.Builder builder = Relaxation.builder(problem);
        for (String phrase : negotiable) {
            // A name may have an equals sign of its own.
            int equals = phrase.lastIndexOf('=');
            boolean isName = equals < 0 || isConstraint(problem, phrase) || isVariable(problem, phrase);
            String name = isName ? phrase : phrase.substring(0, equals);
            double weight = isName ? 1 : weightOf(phrase, phrase.substring(equals + 1));
            try {
                if (isConstraint(problem, name)) {
                    builder.constraint(name, weight);
                } else if (isVariable(problem, name)) {
                    builder.variable(name, weight);
                } else {
                    throw new UsageException(
                            "--relax " + phrase + ": the model has no constraint or variable named " + name);
                }
            } catch (IllegalArgumentException refused) {
                throw new UsageException("--relax " + phrase + ": " + refused.getMessage(), refused);
            }
        }
        return builder;
    }

    private static double weightOf(String phrase, String text) {
        try {
            return new BigDecimal(text.strip()).doubleValue();
        } catch (NumberFormatException refused) {
            throw new UsageException(
                    "--relax " + phrase + ": the weight must be a number above 0, such as 2.5 or 1e-3", refused);
        }
    }

    private static boolean isConstraint(Problem problem, String name) {
        return IntStream.range(0, problem.constraintCount())
                .mapToObj(problem::constraintName)
                .anyMatch(name::equals);
    }

    private static boolean isVariable(Problem problem, String name) {
        return IntStream.range(0, problem.variableCount())
                .mapToObj(problem::variableName)
                .anyMatch(name::equals);
    }
}
