package io.sqp4j.model.tape;

import io.sqp4j.Sparsity;
import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.SizeLimits;
import io.sqp4j.spi.support.Checkpoint;

/**
 * The structure of the Hessian of the Lagrangian, as H = GᵀWG.
 *
 * <p>By the chain rule, H is the sum over the curved slots φ(a, b) of φ's adjoint times φₐₐ ∇a∇aᵀ + φₐᵦ (∇a∇bᵀ + ∇b∇aᵀ)
 * + φᵦᵦ ∇b∇bᵀ. The rows of G are the sparse gradients of the operands' {@link Bases}, and W gathers the factors. Sums
 * have no curvature, so partial separability needs no search. The product is formed a row at a time (Gustavson, 1978),
 * in space that follows G and H and not the number of multiplications.
 */
public final class HessianPlan {
    private static final String NAME = "Hessian";

    public final int[] curved;
    public final int[] links;

    /** For each varying operand of a curved slot, the index of its base among the roots of {@link #gradients}. */
    public final int[] baseRoot;

    public final GradientPlan gradients;
    public final Couplings couplings;

    /** The root with the longest gradient whose outer product with itself is needed, or NONE. */
    final int longestSquare;

    /** G by columns: the entries that each variable has in the gradients of bases, and the root of each. */
    final Buckets occurrences;

    final int[] occurrenceRoot;

    /** The lower triangle by rows, with ascending columns. */
    public final int[] rowStart;

    public final int[] columns;

    HessianPlan(Tape tape) {
        Bases bases = new Bases(tape);
        curved = bases.curved;
        links = bases.links;
        gradients = GradientPlanner.plan(tape, bases.needed, NAME);
        baseRoot = bases.rootsAmong(gradients.roots);
        couplings = new Couplings(tape, curved, baseRoot, gradients.roots.length);
        int longest = Couplings.NONE;
        int[] rootOfEntry = new int[gradients.variables.length];
        for (int root = 0; root < gradients.roots.length; root++) {
            if (gradients.length(root) > 1) {
                checkOuterProducts(root);
                boolean isLonger = longest == Couplings.NONE || gradients.length(root) > gradients.length(longest);
                longest = isLonger && couplings.onDiagonal[root] ? root : longest;
            }
            for (int k = gradients.entryStart[root]; k < gradients.entryStart[root + 1]; k++) {
                rootOfEntry[k] = root;
            }
        }
        longestSquare = longest;
        occurrences = new Buckets(gradients.variables, tape.variableCount);
        occurrenceRoot = occurrences.arrange(rootOfEntry);
        rowStart = new int[tape.variableCount + 1];
        IntList found = new IntList(gradients.roots.length);
        int[] metBy = new int[tape.variableCount];
        for (int row = 0; row < tape.variableCount; row++) {
            Checkpoint.reach(row);
            findRow(row, metBy, found);
            found.sortFrom(rowStart[row]);
            rowStart[row + 1] = found.size();
            SizeLimits.checkDerivative(found.size(), NAME);
        }
        columns = found.toArray();
    }

    public int size() {
        return columns.length;
    }

    public Sparsity pattern() {
        return GradientPlan.patternOf(rowStart, columns);
    }

    /** Refuses at once what a single long sum makes too large. */
    private void checkOuterProducts(int root) {
        long length = gradients.length(root);
        for (int t = couplings.rowStart[root]; t < couplings.rowStart[root + 1]; t++) {
            SizeLimits.checkDerivative(length * gradients.length(couplings.partner[t]) / 2, NAME);
        }
    }

    private void findRow(int row, int[] metBy, IntList found) {
        int[] variables = gradients.variables;
        int full = rowStart[row] + row + 1;
        for (int k = occurrences.start[row]; k < occurrences.start[row + 1] && found.size() < full; k++) {
            int root = occurrenceRoot[k];
            for (int t = couplings.rowStart[root]; t < couplings.rowStart[root + 1]; t++) {
                int partner = couplings.partner[t];
                int end = gradients.entryStart[partner + 1];
                for (int p = gradients.entryStart[partner]; p < end && variables[p] <= row; p++) {
                    if (metBy[variables[p]] != row + 1) {
                        metBy[variables[p]] = row + 1;
                        found.add(variables[p]);
                    }
                }
            }
        }
    }
}
