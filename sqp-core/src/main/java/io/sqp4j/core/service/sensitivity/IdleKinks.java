package io.sqp4j.core.service.sensitivity;

import io.sqp4j.core.form.Form;
import io.sqp4j.core.linalg.matrix.SparseRows;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;

/**
 * Finds the hidden variables and rows of a smooth form that serve slack constraints only. Nothing pushes them onto their kinks, so
 * they are flat directions that the user's problem does not have. Their rows can hold for any x, so leaving them out is exact.
 */
final class IdleKinks {
    private IdleKinks() {}

    /**
     * Returns them by index, variables first and then rows.
     *
     * @param isInObjective tests a hidden variable
     * @param isSlack tests a row of the user's
     */
    static BitSet of(Form form, int variables, SparseRows jacobian, IntPredicate isInObjective, IntPredicate isSlack) {
        // A forest that joins the hidden variables which share a hidden row.
        int[] parents = new int[variables];
        Arrays.setAll(parents, j -> j);
        for (int row = form.constraints; row < jacobian.rowCount; row++) {
            int[] hidden = hiddenIn(form, jacobian, row);
            for (int j : hidden) {
                parents[rootOf(parents, j)] = rootOf(parents, hidden[0]);
            }
        }
        BitSet idleRoots = new BitSet();
        BitSet neededRoots = new BitSet();
        for (int row = 0; row < form.constraints; row++) {
            for (int j : hiddenIn(form, jacobian, row)) {
                (isSlack.test(row) ? idleRoots : neededRoots).set(rootOf(parents, j));
            }
        }
        for (int j = form.variables; j < variables; j++) {
            if (isInObjective.test(j)) {
                neededRoots.set(rootOf(parents, j));
            }
        }
        idleRoots.andNot(neededRoots);

        BitSet idle = new BitSet();
        for (int j = form.variables; j < variables; j++) {
            idle.set(j, idleRoots.get(rootOf(parents, j)));
        }
        for (int row = form.constraints; row < jacobian.rowCount; row++) {
            idle.set(
                    variables + row,
                    Arrays.stream(hiddenIn(form, jacobian, row)).anyMatch(idle::get));
        }
        return idle;
    }

    private static int[] hiddenIn(Form form, SparseRows jacobian, int row) {
        return Arrays.stream(jacobian.column, jacobian.rowStart[row], jacobian.rowStart[row + 1])
                .filter(j -> j >= form.variables)
                .toArray();
    }

    private static int rootOf(int[] parents, int member) {
        int at = member;
        while (parents[at] != at) {
            parents[at] = parents[parents[at]];
            at = parents[at];
        }
        return at;
    }
}
