package io.sqp4j.discrete.lift;

import io.sqp4j.discrete.form.Atom;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Implication;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;
import io.sqp4j.spi.support.Checkpoint;

/**
 * Finds on which side each atom needs cuts, and so whether the relaxation is convex. Needs pass down from the objective and the
 * rows through monotone functions, as in disciplined convex programming (Grant, Boyd and Ye, 2006).
 */
final class Curvature {
    private final Formulation form;
    private final Statement statement;
    private final Linear objective;
    private final Linear[] bodies;

    /** For each constraint, what it needs of its function. */
    private final int[] rowNeeds;

    /** Takes the functions over columns. The objective is as it was written, since that says which way its variable is pushed. */
    Curvature(Formulation form, Statement statement, Linear objective, Linear[] bodies) {
        this.objective = objective;
        this.form = form;
        this.statement = statement;
        this.bodies = bodies;
        rowNeeds = new int[bodies.length];
        for (int i = 0; i < bodies.length; i++) {
            int row = statement.variables + i;
            rowNeeds[i] = (statement.upper[row] < Double.POSITIVE_INFINITY ? Atom.UNDER : 0)
                    | (statement.lower[row] > Double.NEGATIVE_INFINITY ? Atom.OVER : 0);
        }
    }

    /** Sets the formulation's needs, and returns whether tangents can meet them all. */
    boolean analyse(Lifting lifting) {
        boolean isConvex = passNeeds(lifting);
        if (!isConvex) {
            relaxDefinitions();
            isConvex = passNeeds(lifting);
        }
        return isConvex;
    }

    private boolean passNeeds(Lifting lifting) {
        int[] needs = new int[form.columnCount()];
        pass(Atom.UNDER, form.objective, needs);
        for (int i = 0; i < bodies.length; i++) {
            pass(rowNeeds[i], bodies[i], needs);
        }
        for (Implication implication : form.implications) {
            needs[implication.column()] = Atom.BOTH;
        }
        boolean isConvex = true;
        int next = form.atoms.size() - 1;
        for (int j = needs.length - 1; j >= statement.variables; j--) {
            Linear definition = form.definitions.get(j);
            if (definition != null) {
                pass(needs[j], definition, needs);
            }
            isConvex &= needs[j] == 0 || !lifting.unknowns.get(j);
            if (next < 0 || form.atoms.get(next).column != j) {
                continue;
            }
            Checkpoint.reach(next);
            Atom atom = form.atoms.get(next--);
            if (lifting.normOfTerm.containsKey(j)) {
                // The norm itself passes its needs to the entries.
                needs[j] = Atom.UNDER;
                continue;
            }
            isConvex &= (needs[j] & ~atom.tangentSides(form.lower, form.upper)) == 0;
            for (int k = 0; k < atom.arguments.length; k++) {
                pass(Atom.needBy(needs[j], atom.monotonicity(k, form.lower, form.upper)), atom.arguments[k], needs);
            }
        }
        form.needs = needs;
        return isConvex;
    }

    private static void pass(int need, Linear terms, int[] needs) {
        for (int k = 0; k < terms.size(); k++) {
            needs[terms.indices[k]] |= Atom.needBy(need, terms.values[k]);
        }
    }

    /**
     * An equality such as t = f(x) needs only t ≥ f(x) if all else wants t small and its bound lets it fall to f(x). Each such
     * equality can free the variables in it for the same treatment.
     */
    private void relaxDefinitions() {
        int variables = statement.variables;
        int[] wantsSmall = new int[form.columnCount()];
        int[] wantsLarge = new int[form.columnCount()];
        count(Atom.UNDER, objective, 1, wantsSmall, wantsLarge);
        for (int i = 0; i < bodies.length; i++) {
            count(rowNeeds[i], bodies[i], 1, wantsSmall, wantsLarge);
        }
        boolean[] isPinned = statement.decidedVariables();
        for (Atom atom : form.atoms) {
            for (Linear argument : atom.arguments) {
                count(Atom.BOTH, argument, 1, wantsSmall, wantsLarge);
            }
        }
        for (Linear definition : form.definitions.values()) {
            count(Atom.BOTH, definition, 1, wantsSmall, wantsLarge);
        }
        for (boolean hasChanged = true; hasChanged; ) {
            hasChanged = false;
            for (int i = 0; i < bodies.length; i++) {
                Linear body = bodies[i];
                boolean isEquality = statement.lower[variables + i] == statement.upper[variables + i];
                for (int k = 0; isEquality && rowNeeds[i] == Atom.BOTH && k < body.size(); k++) {
                    int j = body.indices[k];
                    if (j >= variables || isPinned[j] || (wantsSmall[j] > 1 && wantsLarge[j] > 1)) {
                        continue;
                    }
                    Interval defined = body.plus(-body.values[k], Linear.column(j))
                            .plus(-statement.lower[variables + i])
                            .dividedBy(-body.values[k])
                            .over(form.lower, form.upper);
                    boolean falls = wantsLarge[j] == 1 && statement.lower[j] <= defined.lower();
                    if (falls || (wantsSmall[j] == 1 && statement.upper[j] >= defined.upper())) {
                        rowNeeds[i] = Atom.needBy(falls ? Atom.OVER : Atom.UNDER, body.values[k]);
                        count(rowNeeds[i] ^ Atom.BOTH, body, -1, wantsSmall, wantsLarge);
                        hasChanged = true;
                    }
                }
            }
        }
    }

    private static void count(int need, Linear terms, int change, int[] wantsSmall, int[] wantsLarge) {
        for (int k = 0; k < terms.size(); k++) {
            int own = Atom.needBy(need, terms.values[k]);
            wantsSmall[terms.indices[k]] += (own & Atom.UNDER) != 0 ? change : 0;
            wantsLarge[terms.indices[k]] += (own & Atom.OVER) != 0 ? change : 0;
        }
    }
}
