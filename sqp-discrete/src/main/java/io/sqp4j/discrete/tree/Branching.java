package io.sqp4j.discrete.tree;

import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.relaxation.Relaxation;
import io.sqp4j.discrete.relaxation.Split;
import java.util.Arrays;

/**
 * Reliability branching (Achterberg, Koch and Martin, 2005): a column is tried by strong branching until its pseudocosts rest on
 * enough observations, and the product of the two gains decides.
 */
final class Branching {
    /** A choice, with what is known of each side's bound. A side is -∞ unless it has reached the cutoff. */
    record Choice(Split split, double downBound, double upBound) {}

    private static final int RELIABLE = 4;

    /** Strong branching ends after so many columns in a row that are no better. */
    private static final int LOOKAHEAD = 6;

    /** Beyond a first allowance, it gets this share of the work. */
    private static final double SHARE_OF_WORK = 0.3;

    private static final long ALLOWANCE = 20_000_000;

    final Pseudocosts pseudocosts;
    private final Relaxation relaxation;
    private long work;

    Branching(Relaxation relaxation, int columns) {
        this.relaxation = relaxation;
        pseudocosts = new Pseudocosts(columns);
    }

    /** Chooses among some fractional columns, which it reorders. */
    Choice choose(int[] fractional, double[] values, Domain domain, double cutoff) {
        double bound = relaxation.bound();
        double least = 1e-9 * (Double.isFinite(bound) ? Math.abs(bound) : 0) + 1e-15;
        double[] scores = new double[fractional.length];
        for (int k = 0; k < scores.length; k++) {
            int j = fractional[k];
            scores[k] = Math.max(least, pseudocosts.estimate(j, Math.floor(values[j]) - values[j]))
                    * Math.max(least, pseudocosts.estimate(j, Math.ceil(values[j]) - values[j]));
        }
        int best = -1;
        double bestScore = -1;
        for (int k = 0, fruitless = 0; k < scores.length && fruitless < LOOKAHEAD; k++) {
            moveLargestTo(k, scores, fractional);
            int j = fractional[k];
            double below = Math.floor(values[j]);
            if (pseudocosts.observations(j) < RELIABLE && work < ALLOWANCE + SHARE_OF_WORK * relaxation.work()) {
                long before = relaxation.work();
                double down = relaxation.probe(j, domain.lower[j], below, cutoff);
                double up = relaxation.probe(j, below + 1, domain.upper[j], cutoff);
                work += relaxation.work() - before;
                pseudocosts.record(j, below - values[j], down - bound);
                pseudocosts.record(j, below + 1 - values[j], up - bound);
                if (down >= cutoff || up >= cutoff) {
                    return new Choice(
                            new Split(j, below, below + 1),
                            down >= cutoff ? down : Double.NEGATIVE_INFINITY,
                            up >= cutoff ? up : Double.NEGATIVE_INFINITY);
                }
                double score = Math.max(least, down - bound) * Math.max(least, up - bound);
                scores[k] = Double.isNaN(score) ? scores[k] : score;
            }
            fruitless = scores[k] > bestScore ? 0 : fruitless + 1;
            best = fruitless == 0 || best < 0 ? j : best;
            bestScore = Math.max(bestScore, scores[k]);
        }
        double below = Math.floor(values[best]);
        return new Choice(new Split(best, below, below + 1), Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY);
    }

    /** One step of a selection sort, since only the first few are ever needed. */
    static void moveLargestTo(int place, double[] scores, int[] columns) {
        int largest = place;
        for (int k = place + 1; k < scores.length; k++) {
            largest = scores[k] > scores[largest] ? k : largest;
        }
        double score = scores[largest];
        int column = columns[largest];
        scores[largest] = scores[place];
        columns[largest] = columns[place];
        scores[place] = score;
        columns[place] = column;
    }

    static int[] fractional(int[] integers, double[] values) {
        int[] found = new int[integers.length];
        int count = 0;
        for (int j : integers) {
            if (Math.abs(values[j] - Math.rint(values[j])) > Domain.INTEGRALITY) {
                found[count++] = j;
            }
        }
        return Arrays.copyOf(found, count);
    }
}
