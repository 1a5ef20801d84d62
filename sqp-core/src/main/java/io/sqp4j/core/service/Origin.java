package io.sqp4j.core.service;

import io.sqp4j.WarmStart;

/** Where a solve starts. */
sealed interface Origin {
    Origin OWN_START = new OwnStart();
    Origin LAST_SOLVE = new LastSolve();

    /** The problem's start. */
    record OwnStart() implements Origin {}

    /** Where the last solve stopped, or the problem's start if that cannot be taken up. */
    record LastSolve() implements Origin {}

    /** A point in place of the problem's start. */
    @SuppressWarnings("ArrayRecordComponent") // It only carries the caller's array through one call.
    record Point(double[] x) implements Origin {}

    /** A warm start. */
    record Given(WarmStart start) implements Origin {}
}
