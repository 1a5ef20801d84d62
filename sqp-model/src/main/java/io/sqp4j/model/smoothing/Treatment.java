package io.sqp4j.model.smoothing;

/** What becomes of a slot in the smooth form. */
public enum Treatment {
    /** It stays as it is. */
    KEEP,

    /** Hidden variables and rows take its place. */
    LIFT,

    /** Its pieces join those of the maximum or minimum that is its only user. */
    MERGE,

    /** It is a norm whose row allows at most 0. The sum of its entries' magnitudes says the same, with linear rows. */
    VANISH,

    /** It is a norm that its row holds to a radius ρ. (‖e‖² / ρ + ρ) / 2 has the same value and slope there, and a sparse Hessian. */
    CAP,
    /** It is a norm that stays, with the subgradient 0 where it is 0. */
    GUARD
}
