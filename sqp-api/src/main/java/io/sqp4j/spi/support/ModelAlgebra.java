package io.sqp4j.spi.support;

import io.sqp4j.Problem;
import java.util.List;

/** What a model with decisions offers to branch and bound, as a {@link Problem#capability}. */
public interface ModelAlgebra {
    /** The operations that a reader of expressions can tell apart. */
    interface Reader<T> {
        T variable(int index);

        /** Returns constant + Σ coefficients[k] terms[k]. */
        T sum(double constant, double[] coefficients, List<T> terms);

        T product(T a, T b);

        T quotient(T a, T b);

        T power(T base, double exponent);

        T exp(T a);

        T log(T a);

        T abs(T a);

        T max(T a, T b);

        /** Returns a function of which only a range is known. */
        T other(double lower, double upper);
    }

    /** The model with no decisions, and with bounds and a workspace of its own. */
    interface Relaxed {
        Problem problem();

        /** Sets the bounds of the variables and then of the constraints, from one array a side. */
        void setBounds(double[] lower, double[] upper);
    }

    /** Returns the problem that offers this. */
    Problem owner();

    /** Returns the constraints and then the objective, with the present values of the parameters. */
    <T> List<T> read(Reader<T> reader);

    /** Returns a copy with the present parameters and start. */
    Relaxed relax();

    /** Returns whether the model calls the user's code, which must stay on the solving thread. */
    boolean callsUserCode();
}
