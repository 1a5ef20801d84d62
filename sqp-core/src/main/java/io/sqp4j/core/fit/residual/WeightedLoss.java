package io.sqp4j.core.fit.residual;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Loss;
import io.sqp4j.ResidualBlock;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.spi.support.ResidualGradients.Term;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import java.util.Arrays;
import java.util.List;

/**
 * The weights, blocks and losses of a fit, and the derivatives of each term ρ(s) by its residuals r. For a single residual s is w r².
 * For a block it is ‖z‖², with the whitened residuals z = U √w r.
 *
 * <p>Curvatures are factors on the rows of {@link WhitenedRows}: one for each z or single r, and then one for the s of each block.
 */
public final class WeightedLoss {
    private final LeastSquaresProblem problem;
    final double[] weights;

    /** The first residual of each block, and then the first single one. */
    final int[] blockStart;

    private List<ResidualBlock> blocks;
    private Loss loss = Loss.squared();
    private boolean isRobust;

    /** ρ, ρ′ and ρ″ of the term that was last evaluated, and its z. */
    private final double[] rho = new double[3];

    private final double[] whitened;

    WeightedLoss(LeastSquaresProblem problem) {
        this.problem = problem;
        if (problem.residualCount() < 0) {
            throw new InvalidProblemException(
                    "residualCount() is " + problem.residualCount() + "; it cannot be negative");
        }
        weights = new double[problem.residualCount()];
        blocks = problem.residualBlocks();
        blockStart = new int[blocks.size() + 1];
        int longest = 0;
        for (int b = 0; b < blocks.size(); b++) {
            int size = blocks.get(b).size();
            if (size > weights.length - blockStart[b]) {
                throw new InvalidProblemException("residual block " + b + " begins at residual " + blockStart[b]
                        + " and has the size " + size + ", but the problem has " + weights.length + " residuals");
            }
            blockStart[b + 1] = blockStart[b] + size;
            longest = Math.max(longest, size);
        }
        whitened = new double[longest];
        read();
    }

    /** Returns the objective of a fit. */
    public static double objectiveOf(LeastSquaresProblem problem, double[] x) {
        WeightedLoss terms = new WeightedLoss(problem);
        double[] residuals = new double[terms.weights.length];
        problem.residuals(x, residuals);
        terms.dropUnweighted(residuals);
        return terms.sum(residuals);
    }

    void read() {
        loss = problem.loss();
        isRobust = loss.kind() != Loss.Kind.SQUARED && firstSingle() < weights.length;
        List<ResidualBlock> latest = List.copyOf(problem.residualBlocks());
        for (int b = 0; b < Math.max(latest.size(), blockCount()); b++) {
            if (b == Math.min(latest.size(), blockCount())
                    || latest.get(b).size() != blockStart[b + 1] - blockStart[b]) {
                throw new InvalidProblemException(
                        "residual block " + b + " has come, gone or changed its size since the problem was prepared");
            }
            isRobust |= latest.get(b).loss().kind() != Loss.Kind.SQUARED;
        }
        blocks = latest;
        Arrays.fill(weights, 1);
        problem.weights(weights);
        for (int i = 0; i < weights.length; i++) {
            if (weights[i] < 0 || !Double.isFinite(weights[i])) {
                throw new InvalidProblemException(
                        "the weight of residual " + i + " is " + weights[i] + "; it must be finite and not negative");
            }
        }
    }

    boolean isRobust() {
        return isRobust;
    }

    int blockCount() {
        return blockStart.length - 1;
    }

    int firstSingle() {
        return blockStart[blockCount()];
    }

    /** Returns the number of data. */
    int count() {
        int count = positiveWeights(firstSingle(), weights.length);
        for (int b = 0; b < blockCount(); b++) {
            count += countOf(b);
        }
        return count;
    }

    /** A block has as many data as it has weights above 0, up to the rank of its information. */
    private int countOf(int block) {
        int rank = 0;
        for (int i = 0; i < blocks.get(block).size(); i++) {
            rank += blocks.get(block).root(i, i) == 0 ? 0 : 1;
        }
        return Math.min(rank, positiveWeights(blockStart[block], blockStart[block + 1]));
    }

    /** Also writes the {@link ResidualJacobian#scores}. */
    Influence influence(double[] residuals, double[] scores) {
        Influence influence = new Influence();
        for (int b = 0; b < blockCount(); b++) {
            double[] z = evaluateBlock(b, residuals);
            Term term = termOf(
                    blocks.get(b).loss(),
                    countOf(b),
                    Vectors.dot(z, 0, z, blocks.get(b).size()));
            influence.add(term);
            scores[weights.length + b] = term.across() * term.across() * Influence.outlying(term);
        }
        for (int i = firstSingle(); i < weights.length; i++) {
            Term term = termOf(loss, weights[i] > 0 ? 1 : 0, weights[i] * residuals[i] * residuals[i]);
            influence.add(term);
            scores[i] = 4 * weights[i] * term.pull() * Influence.outlying(term);
        }
        return influence;
    }

    private Term termOf(Loss own, int size, double square) {
        LossForms.evaluate(own, square, rho);
        boolean isSquare = own.kind() == Loss.Kind.SQUARED;
        return new Term(1, size, rho[1] * rho[1] * square, rho[1] + 2 * square * rho[2], rho[1], isSquare);
    }

    /** Returns the derivative of a block's z by one of its residuals. Both are counted within the block. */
    double whitening(int block, int row, int column) {
        return blocks.get(block).root(row, column) * Math.sqrt(weights[blockStart[block] + column]);
    }

    /** A residual with no weight may stand for a missing datum, and be NaN. */
    void dropUnweighted(double[] residuals) {
        for (int i = 0; i < weights.length; i++) {
            if (weights[i] == 0) {
                residuals[i] = 0;
            }
        }
    }

    double sum(double[] residuals) {
        double sum = 0;
        for (int b = 0; b < blockCount(); b++) {
            evaluateBlock(b, residuals);
            sum += rho[0];
        }
        for (int i = firstSingle(); i < weights.length; i++) {
            sum += single(0, i, residuals[i]);
        }
        return sum;
    }

    /** Writes the derivative of the sum by each residual. */
    void slopes(double[] residuals, double[] slopes) {
        for (int b = 0; b < blockCount(); b++) {
            evaluateBlock(b, residuals);
            for (int j = 0; j < blockStart[b + 1] - blockStart[b]; j++) {
                double slope = 0;
                for (int i = 0; i < blockStart[b + 1] - blockStart[b]; i++) {
                    slope += whitening(b, i, j) * whitened[i];
                }
                slopes[blockStart[b] + j] = 2 * rho[1] * slope;
            }
        }
        for (int i = firstSingle(); i < weights.length; i++) {
            slopes[i] = 2 * weights[i] * single(1, i, residuals[i]) * residuals[i];
        }
    }

    /** Writes the factor on each row's outer product. A block has those of Triggs and others (2000). */
    void factors(Weighting weighting, double[] residuals, double[] factors) {
        for (int b = 0; b < blockCount(); b++) {
            evaluateBlock(b, residuals);
            Arrays.fill(factors, blockStart[b], blockStart[b + 1], 2 * rho[1]);
            factors[weights.length + b] = weighting == Weighting.REWEIGHTED ? 0 : rho[2];
        }
        for (int i = firstSingle(); i < weights.length; i++) {
            double reweighted = 2 * weights[i] * single(1, i, residuals[i]);
            double pull = weights[i] * residuals[i];
            factors[i] = switch (weighting) {
                case REWEIGHTED -> reweighted;
                case CURVATURE ->
                    withoutRoundOff(reweighted + 4 * pull * pull * single(2, i, residuals[i]), reweighted);
            };
        }
    }

    /** Returns the z of a block, at the front of an array that holds until the next call. */
    double[] evaluateBlock(int block, double[] residuals) {
        int size = blockStart[block + 1] - blockStart[block];
        double square = 0;
        for (int i = 0; i < size; i++) {
            whitened[i] = 0;
            for (int j = 0; j < size; j++) {
                whitened[i] += whitening(block, i, j) * residuals[blockStart[block] + j];
            }
            square += whitened[i] * whitened[i];
        }
        LossForms.evaluate(blocks.get(block).loss(), square, rho);
        return whitened;
    }

    /** Returns ρ, ρ′ or ρ″ of a single residual. */
    private double single(int order, int index, double residual) {
        double square = weights[index] * residual * residual;
        if (!isRobust) {
            return order == 0 ? square : order == 1 ? 1 : 0;
        }
        LossForms.evaluate(loss, square, rho);
        return rho[order];
    }

    /** Where a loss is straight, as Huber's is for an outlier, the two parts of its curvature cancel. */
    private static double withoutRoundOff(double sum, double part) {
        return Math.abs(sum) <= 8 * Math.ulp(part) ? 0 : sum;
    }

    private int positiveWeights(int from, int to) {
        int count = 0;
        for (int i = from; i < to; i++) {
            count += weights[i] > 0 ? 1 : 0;
        }
        return count;
    }
}
