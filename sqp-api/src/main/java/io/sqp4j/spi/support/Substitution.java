package io.sqp4j.spi.support;

/**
 * A model whose objective has taken in the equalities that only define its terms. The reduced model keeps every index: an
 * eliminated variable is fixed at 0 there, and its row is 0 and has no bounds.
 */
public interface Substitution {
    /** Returns the reduced model, which follows the original's bounds, parameters and start. */
    ModelAccess reduced();

    /** Returns the eliminated variables. The caller must not change this array, or the next two. */
    int[] variables();

    /** Returns the row that defines each. */
    int[] rows();

    /** Returns the multiplier of each such row, which is the same at every point. */
    double[] multipliers();

    /** Returns the largest coefficient of the original objective, which is linear. */
    double gradientSize();

    /** Gives the eliminated variables of a point the values that their rows define, where those are finite. */
    void restore(double[] x);

    /** Does the same for the derivatives of a solution by a parameter. */
    void restoreRates(int parameter, double[] x, double[] rates);
}
