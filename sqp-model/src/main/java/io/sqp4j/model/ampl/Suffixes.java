package io.sqp4j.model.ampl;

import java.util.List;

/** The kinds and names of the suffixes, AMPL's extra values on the parts of a model, that mean something here. */
final class Suffixes {
    // The two low bits of a suffix's kind say what it is attached to.
    static final int ON_VARIABLES = 0;
    static final int ON_CONSTRAINTS = 1;
    static final int ON_OBJECTIVES = 2;
    static final int OWNER_BITS = 3;

    /** The bit of a suffix's kind that says its values are real. */
    static final int REAL = 4;

    /** What a quantity is multiplied by to bring it near 1: the reciprocal of its typical size. */
    static final String SCALING_FACTOR = "scaling_factor";

    // Start values of the bound multipliers, by side. They have the signs of z, so z is their sum.
    static final String LOWER_START = "ipopt_zL_in";
    static final String UPPER_START = "ipopt_zU_in";

    // The number of a variable's special ordered set, which is negative for type 2, and its place in the set's order.
    static final String SET_NUMBER = "sosno";
    static final String SET_WEIGHT = "ref";

    // The same for the sets of type 2 that AMPL makes of piecewise-linear terms.
    static final String AMPLS_SET_NUMBER = "sos";
    static final String AMPLS_SET_WEIGHT = "sosref";

    static final List<String> OF_SETS = List.of(SET_NUMBER, SET_WEIGHT, AMPLS_SET_NUMBER, AMPLS_SET_WEIGHT);

    private Suffixes() {}

    /** Returns whether a bound multiplier z belongs to the lower bound. */
    static boolean isOfLowerBound(double multiplier, boolean maximize) {
        return (multiplier > 0) != maximize;
    }
}
