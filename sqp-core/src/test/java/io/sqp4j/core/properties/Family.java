package io.sqp4j.core.properties;

import static io.sqp4j.core.properties.Generator.oneOf;
import static io.sqp4j.core.properties.Term.Shape.ABS;
import static io.sqp4j.core.properties.Term.Shape.COSH;
import static io.sqp4j.core.properties.Term.Shape.EXP;
import static io.sqp4j.core.properties.Term.Shape.LINEAR;
import static io.sqp4j.core.properties.Term.Shape.MAX;
import static io.sqp4j.core.properties.Term.Shape.NORM;
import static io.sqp4j.core.properties.Term.Shape.SQUARES;

import io.sqp4j.core.properties.Term.Shape;
import java.util.SplittableRandom;

/** The shapes of term that a problem is drawn from. */
enum Family {
    /** A sum of squares, under linear and quadratic rows. */
    QUADRATIC,
    SMOOTH,
    STEEP,
    KINKED;

    Shape ofObjective(SplittableRandom random) {
        return switch (this) {
            case QUADRATIC -> SQUARES;
            case SMOOTH -> oneOf(random, SQUARES, EXP, COSH);
            case STEEP -> oneOf(random, EXP, COSH);
            case KINKED -> oneOf(random, ABS, MAX, NORM);
        };
    }

    Shape ofRow(SplittableRandom random) {
        return switch (this) {
            case QUADRATIC -> oneOf(random, LINEAR, LINEAR, SQUARES);
            case SMOOTH -> oneOf(random, LINEAR, LINEAR, SQUARES, EXP, COSH);
            case STEEP -> oneOf(random, LINEAR, EXP, EXP, COSH);
            case KINKED -> oneOf(random, LINEAR, SQUARES, ABS, MAX, NORM);
        };
    }
}
