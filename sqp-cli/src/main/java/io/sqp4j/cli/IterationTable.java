package io.sqp4j.cli;

import io.sqp4j.Iteration;
import io.sqp4j.Listener;
import java.io.PrintWriter;

/** Prints a line for each iteration, as it ends. */
final class IterationTable implements Listener {
    /** Wide enough for any double at these precisions, since a row cannot know the ones to come. */
    private static final int[] WIDTHS = {6, 16, 10, 10, 9, 9, 0};

    private static final int OBJECTIVE_DIGITS = 9;
    private static final int RESIDUAL_DIGITS = 3;

    /** About a screen, so that the heading is always in sight. */
    private static final int ROWS_PER_HEADING = 30;

    private final PrintWriter out;
    private int rows;

    IterationTable(PrintWriter out) {
        this.out = out;
    }

    @Override
    public boolean onIteration(Iteration iteration) {
        if (rows++ % ROWS_PER_HEADING == 0) {
            out.println();
            print("iter", "objective", "violation", "optimality", "step", "radius", "");
        }
        print(
                // Pyomo takes a line that begins with a digit for one of Ipopt's, and fails on its columns.
                "#" + iteration.number(),
                Text.scientific(iteration.objective(), OBJECTIVE_DIGITS),
                brief(iteration.infeasibility()),
                brief(iteration.optimality()),
                iteration.number() == 0 ? "-" : brief(iteration.stepSize()),
                brief(iteration.trustRadius()),
                remark(iteration));
        out.flush();
        return true;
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

    private void print(String... cells) {
        StringBuilder line = new StringBuilder();
        for (int column = 0; column < cells.length; column++) {
            line.append(" ".repeat(Math.max(0, WIDTHS[column] - cells[column].length())));
            line.append(cells[column]).append(Table.GAP);
        }
        out.println(line.toString().stripTrailing());
    }
}
