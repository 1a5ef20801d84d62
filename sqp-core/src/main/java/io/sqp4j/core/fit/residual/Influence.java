package io.sqp4j.core.fit.residual;

import io.sqp4j.spi.support.ResidualGradients.Term;

/**
 * The moments of the losses' influence ψ over all data. The covariance of an M-estimate is the sandwich A⁻¹BA⁻¹, where B is the variance
 * of the gradient (Huber, 1967). Taken datum by datum, B misses the noise of a variable with few data, since the fit has absorbed
 * that. So the inliers' part is pooled, as squares pool their scatter, and only the outliers' pulls count one by one.
 */
public final class Influence {
    /** A count of k residuals errs by 1/√k. */
    private static final double FEWEST_INLIERS = 10;

    private boolean hasSquares;
    private double data;
    private double pulls;
    private double inliersPulls;
    private double slopes;
    private double squaredSlopes;

    static double outlying(Term term) {
        return Math.max(0, 1 - term.across());
    }

    void add(Term term) {
        if (term.size() > 0) {
            hasSquares |= term.isSquare();
            int others = term.size() - 1;
            data += term.copies() * term.size();
            pulls += term.copies() * term.pull();
            inliersPulls += term.copies() * term.pull() * (1 - outlying(term));
            slopes += term.copies() * (term.along() + others * term.across());
            squaredSlopes += term.copies() * (term.along() * term.along() + others * term.across() * term.across());
        }
    }

    /** Returns Σψ²: the sum of squares, with each residual cut to the pull that its loss allows it. */
    public double cappedSum(int count) {
        return scaled(pulls, count);
    }

    /** Returns the inliers' Σψ² for each unit of ψ′, which for squares is the mean square. */
    public double pooledScatter() {
        return inliersPulls / slopes;
    }

    /**
     * Returns tr(∂ψ/∂y) = Σψ′(1 - h), where the leverages h add up to the rank and go with ψ′. For Huber's loss it is the number of
     * residuals within the scale, less the rank.
     */
    private double spareInliers(int count, int rank) {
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
