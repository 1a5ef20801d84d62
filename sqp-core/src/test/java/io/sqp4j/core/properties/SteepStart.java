package io.sqp4j.core.properties;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Restates a problem from a start at which some exp or cosh is huge, or exp has vanished. */
final class SteepStart {
    private static final double LEAST_EXPONENT = 20;
    private static final double MOST_EXPONENT = 100;

    private SteepStart() {}

    /** Moves the start along a random line through the answer. The bounds may cut that short. */
    static Planted of(Planted problem, SplittableRandom random) {
        double[] direction = new double[problem.size()];
        Arrays.setAll(direction, j -> Generator.signed(random, 0.1, 1));
        double fastest = Stream.concat(
                        problem.objective().stream(), problem.rows().stream().flatMap(row -> row.terms().stream()))
                .filter(term -> term.shape() == Term.Shape.EXP || term.shape() == Term.Shape.COSH)
                .map(term -> term.arguments().get(0))
                .mapToDouble(argument -> Math.abs(argument.at(direction) - argument.offset()))
                .reduce(1, Math::max);
        double length = Generator.between(random, LEAST_EXPONENT, MOST_EXPONENT) / fastest;
        double[] start = new double[direction.length];
        Arrays.setAll(start, j -> Math.rint(problem.answer()[j] + length * direction[j]));
        return problem.startingAt(start);
    }
}
