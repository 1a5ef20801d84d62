package io.sqp4j.core.fit.residual;

import io.sqp4j.spi.support.ResidualGradients.Term;

/**
 * The moments of the losses' influence ψ, pooled over all data as squares pool their scatter. The covariance of an M-estimate is
 * Σψ² / tr(∂ψ/∂y) times the inverse of JᵀΨ′J. To first order in p/n that is the second form of Huber (1981, section 7.6), and for
 * squares it is s² (JᵀJ)⁻¹. A sandwich would judge each variable by its own residuals, which the fit has absorbed if they are few.
 */
public final class Influence {
    /** A count of k residuals errs by 1/√k. */
    private static final double FEWEST_INLIERS = 10;

    private boolean hasSquares;
    private double data;
    private double pulls;
    private double slopes;
    private double squaredSlopes;

    void add(Term term) {
        if (term.size() > 0) {
            hasSquares |= term.isSquare();
            int others = term.size() - 1;
            data += term.copies() * term.size();
            pulls += term.copies() * term.pull();
            slopes += term.copies() * (term.along() + others * term.across());
            squaredSlopes += term.copies() * (term.along() * term.along() + others * term.across() * term.across());
        }
    }

    /** Returns Σψ²: the sum of squares, with each residual cut to the pull that its loss allows it. */
    public double cappedSum(int count) {
        return scaled(pulls, count);
    }

    /**
     * Returns tr(∂ψ/∂y) = Σψ′(1 - h), where the leverages h add up to the rank and go with ψ′. For Huber's loss it is the number of
     * residuals within the scale, less the rank.
     */
    public double spareInliers(int count, int rank) {
        return slopes > 0 ? scaled(slopes, count) - rank * squaredSlopes / slopes : Double.NEGATIVE_INFINITY;
    }

    /**
     * Returns whether pooling holds. It does where most residuals are inliers, as the fit is then near one of squares. A tighter loss
     * needs the asymptotic theory, which is for one loss and for many inliers beside those that the fit itself has put there.
     */
    public boolean canPool(int count, int rank) {
        double spare = spareInliers(count, rank);
        return spare >= (count - rank) / 2.0 || (!hasSquares && spare >= Math.max(FEWEST_INLIERS, rank));
    }

    /** A model does not list the residuals that no variable affects. They are taken to be like the others. */
    private double scaled(double sum, int count) {
        return data > 0 ? sum * count / data : 0;
    }
}
