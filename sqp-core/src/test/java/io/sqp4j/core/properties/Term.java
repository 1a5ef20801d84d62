package io.sqp4j.core.properties;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Locale;

/** A convex function of a few affine arguments, with its own calculus. Objectives and rows are sums of these. */
record Term(Shape shape, List<Affine> arguments) {
    enum Shape {
        LINEAR(1),
        /** The sum of its arguments' squares. */
        SQUARES(2),
        EXP(1),
        COSH(1),
        ABS(1),
        MAX(2),
        NORM(2);

        /** How many arguments the generator gives it. */
        final int arity;

        Shape(int arity) {
            this.arity = arity;
        }
    }

    static double sum(List<Term> terms, double[] u) {
        double sum = 0;
        for (Term term : terms) {
            sum += term.at(u);
        }
        return sum;
    }

    static String inWords(List<Term> terms) {
        return terms.stream().map(Term::toString).collect(joining(" + "));
    }

    double at(double[] u) {
        double first = arguments.get(0).at(u);
        return switch (shape) {
            case LINEAR -> first;
            case SQUARES -> squares(u);
            case EXP -> Math.exp(first);
            case COSH -> Math.cosh(first);
            case ABS -> Math.abs(first);
            case MAX -> Math.max(first, arguments.get(1).at(u));
            case NORM -> Math.sqrt(squares(u));
        };
    }

    /** Returns the derivative by one argument, away from any kink. */
    double slope(int argument, double[] u) {
        double value = arguments.get(argument).at(u);
        return switch (shape) {
            case LINEAR -> 1;
            case SQUARES -> 2 * value;
            case EXP -> Math.exp(value);
            case COSH -> Math.sinh(value);
            case ABS -> Math.signum(value);
            case MAX -> value < at(u) ? 0 : 1;
            case NORM -> value / at(u);
        };
    }

    void addGradient(double[] u, double weight, double[] gradient) {
        for (int k = 0; k < arguments.size(); k++) {
            arguments.get(k).addTo(gradient, weight * slope(k, u));
        }
    }

    /** Adds to a Hessian, for the shapes that have no kink. */
    void addHessian(double[] u, double weight, double[][] hessian) {
        double curvature = switch (shape) {
            case LINEAR -> 0;
            case SQUARES -> 2;
            case EXP, COSH -> at(u);
            case ABS, MAX, NORM -> throw new IllegalStateException(shape + " has a kink");
        };
        for (Affine argument : arguments) {
            for (int j = 0; j < argument.coefficients().length; j++) {
                argument.addTo(hessian[j], weight * curvature * argument.coefficients()[j]);
            }
        }
    }

    private double squares(double[] u) {
        double sum = 0;
        for (Affine argument : arguments) {
            double value = argument.at(u);
            sum += value * value;
        }
        return sum;
    }

    @Override
    public String toString() {
        String name = shape == Shape.LINEAR ? "" : shape.name().toLowerCase(Locale.ROOT);
        return arguments.stream().map(Affine::toString).collect(joining(", ", name + "(", ")"));
    }
}
