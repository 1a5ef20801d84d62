package io.sqp4j.core.linalg.dense;

/** A trailing matrix on a device. A panel without interchanges stays there, so the device also solves with it. */
public interface RemoteMatrix extends TrailingMatrix {
    /**
     * Takes the place of {@link #solveBelow} for a diagonal D. For each row of W it gives the sum of w²/|d| and that of
     * (w/d)², and not the row itself. Nor does {@link #updateSolved} then give the host its rows of L.
     */
    void measureBelow(int from, Block l, double[] inversePivots, double[] gain, double[] squares);

    /** Does a panel's part of x := L⁻¹x, or of x := L⁻ᵀx if {@code transposed}. Returns false if the host has the panel. */
    boolean solvePanel(int from, int end, boolean transposed, double[] x);
}
