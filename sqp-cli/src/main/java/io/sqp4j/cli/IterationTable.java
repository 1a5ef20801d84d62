package io.sqp4j.cli;

import io.sqp4j.Iteration;
import io.sqp4j.Listener;
import io.sqp4j.TreeSearch;
import java.io.PrintWriter;
import java.util.Locale;

/** Prints a line for each iteration, as it ends. Of branch and bound it prints each new solution, and a line a second. */
final class IterationTable implements Listener {
    /** Wide enough for any double at these precisions, since a row cannot know the ones to come. */
    private static final int[] WIDTHS = {6, 16, 10, 10, 9, 9, 0};

    private static final int OBJECTIVE_DIGITS = 9;
    private static final int RESIDUAL_DIGITS = 3;

    /** About a screen, so that the heading is always in sight. */
    private static final int ROWS_PER_HEADING = 30;

    private static final int[] SEARCH_WIDTHS = {10, 16, 16, 10, 8, 0};

    private final PrintWriter out;
    private final long began = System.nanoTime();
    private int rows;
    private double secondsOfLastRow = Double.NEGATIVE_INFINITY;

    IterationTable(PrintWriter out) {
        this.out = out;
    }

    @Override
    public boolean onIteration(Iteration iteration) {
        iteration.treeSearch().ifPresentOrElse(search -> printSearch(iteration, search), () -> printStep(iteration));
        out.flush();
        return true;
    }

    private void printSearch(Iteration iteration, TreeSearch search) {
        double seconds = ModelRunner.seconds(System.nanoTime() - began);
        if (!iteration.accepted() && seconds < secondsOfLastRow + 1) {
            return;
        }
        secondsOfLastRow = seconds;
        if (rows++ % ROWS_PER_HEADING == 0) {
            out.println();
            print(SEARCH_WIDTHS, "nodes", "best", "bound", "gap", "seconds", "");
        }
        print(
                SEARCH_WIDTHS,
                "#" + search.nodes(),
                whole(iteration.objective()),
                whole(search.bound()),
                brief(search.gap()),
                String.format(Locale.ROOT, "%.2f", seconds),
                iteration.accepted() ? "new solution" : "");
    }

    private void printStep(Iteration iteration) {
        if (rows++ % ROWS_PER_HEADING == 0) {
            out.println();
            print(WIDTHS, "iter", "objective", "violation", "optimality", "step", "radius", "");
        }
        print(
                WIDTHS,
                // Pyomo takes a line that begins with a digit for one of Ipopt's, and fails on its columns.
                "#" + iteration.number(),
                Text.scientific(iteration.objective(), OBJECTIVE_DIGITS),
                brief(iteration.infeasibility()),
                brief(iteration.optimality()),
                iteration.number() == 0 ? "-" : brief(iteration.stepSize()),
                brief(iteration.trustRadius()),
                remark(iteration));
    }

    private static String whole(double value) {
        return Double.isFinite(value) ? Text.scientific(value, OBJECTIVE_DIGITS) : "-";
    }

    private static String brief(double value) {
        return Double.isFinite(value) ? Text.scientific(value, RESIDUAL_DIGITS) : "-";
    }

    private static String remark(Iteration iteration) {
        boolean rejected = iteration.number() > 0 && !iteration.accepted();
        if (iteration.restoring()) {
            return rejected ? "restoring, rejected" : "restoring";
        }
        return rejected ? "rejected" : "";
    }

    private void print(int[] widths, String... cells) {
        StringBuilder line = new StringBuilder();
        for (int column = 0; column < cells.length; column++) {
            line.append(" ".repeat(Math.max(0, widths[column] - cells[column].length())));
            line.append(cells[column]).append(Table.GAP);
        }
        out.println(line.toString().stripTrailing());
    }
}
