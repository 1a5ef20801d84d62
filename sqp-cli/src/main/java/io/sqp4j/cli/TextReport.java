package io.sqp4j.cli;

import io.sqp4j.Listener;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.model.Bound;
import io.sqp4j.model.Conflict;
import io.sqp4j.model.Relaxation;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The report for people: the iterations as they run, how the solve ended, and the solution. */
final class TextReport implements Report {
    /** The options whose {@code auto} the solver resolves, besides the back end. */
    static final List<Option<?>> METHODS =
            List.of(Option.KKT, Option.HESSIAN, Option.CONVEXIFY, Option.STEP, Option.GLOBALIZATION);

    /** So that the summary of a large model does not scroll away. */
    private static final int ROWS_SHOWN_UNASKED = 10;

    private static final int VALUE_DIGITS = 9;
    private static final int ROUGH_DIGITS = 3;
    static final String INDENT = "  ";

    private final PrintWriter out;
    private final boolean showIterations;
    private final int mostRows;
    private boolean started;

    TextReport(PrintWriter out, boolean showIterations, boolean showAllRows) {
        this.out = out;
        this.showIterations = showIterations;
        mostRows = showAllRows ? Integer.MAX_VALUE : ROWS_SHOWN_UNASKED;
    }

    @Override
    public @Nullable Listener start(ModelFile model, Problem problem) {
        if (started) {
            out.println();
        }
        started = true;
        out.println(Text.printable(model.spelled()) + ": "
                + (problem.sense() == Problem.Sense.MINIMIZE ? "minimise" : "maximise") + " over "
                + Text.counted(problem.variableCount(), "variable") + " and "
                + Text.counted(problem.constraintCount(), "constraint"));
        out.flush();
        return showIterations ? new IterationTable(out) : null;
    }

    @Override
    public void end(Outcome outcome) {
        Outcome.Solve solve = outcome.solve();
        if (solve == null) {
            if (outcome.error() == null) {
                out.println(Text.printable(outcome.model().spelled()) + ": " + outcome.message());
            }
            return;
        }
        printRows(SolutionRows.variables(solve.problem(), solve.result()));
        printRows(SolutionRows.constraints(solve.problem(), solve.result()));
        printViolations(solve.result().violations());
        out.println();
        out.println(Text.printable(outcome.message()));
        printSummary(outcome, solve);
        if (solve.explanation() != null) {
            printConflict(solve.explanation().conflict());
            Relaxation relaxation = solve.explanation().relaxation();
            if (relaxation != null) {
                printRelaxation(relaxation);
            }
        }
    }

    private void printConflict(Conflict conflict) {
        out.println();
        out.println(Text.printable(conflict.message()));
        if (conflict.members().isEmpty()) {
            return;
        }
        Table table = new Table(3);
        table.add("in conflict", "name", "side", "bound");
        conflict.members().stream()
                .limit(mostRows)
                .forEach(member ->
                        table.add(kindOf(member), member.name(), Text.word(member.side()), full(member.value())));
        print(table, conflict.members().size());
        if (!conflict.definitions().isEmpty()) {
            out.println(INDENT + "set apart, as they only define variables: "
                    + Text.counted(conflict.definitions().size(), "constraint"));
        }
    }

    private void printRelaxation(Relaxation relaxation) {
        out.println();
        out.println(Text.printable(relaxation.message()));
        Result best = relaxation.best().orElse(null);
        if (best == null) {
            return;
        }
        Table table = new Table(3);
        table.add("to relax", "name", "side", "from", "to");
        for (Relaxation.Change change :
                relaxation.changes().stream().limit(mostRows).toList()) {
            Bound bound = change.bound();
            table.add(
                    kindOf(bound),
                    bound.name(),
                    Text.word(bound.side()),
                    full(bound.value()),
                    full(change.relaxedValue()));
        }
        print(table, relaxation.changes().size());
        out.println(INDENT + "the model then ends " + Text.word(best.status()) + ", with the objective "
                + full(best.objective()));
    }

    static String kindOf(Bound bound) {
        return bound.isConstraint() ? "constraint" : "variable";
    }

    private void printRows(SolutionRows rows) {
        if (rows.size() == 0) {
            return;
        }
        Table table = new Table(1);
        table.add(rows.noun(), "value", "lower", "upper", "multiplier");
        for (int i = 0; i < Math.min(rows.size(), mostRows); i++) {
            SolutionRows.Row row = rows.get(i);
            table.add(row.name(), full(row.value()), full(row.lower()), full(row.upper()), full(row.multiplier()));
        }
        print(table, rows.size());
    }

    private void printViolations(List<Result.Violation> violations) {
        if (violations.isEmpty()) {
            return;
        }
        Table table = new Table(2);
        table.add("violated constraint", "lies", "by");
        for (Result.Violation violation : violations.subList(0, Math.min(violations.size(), mostRows))) {
            String side = violation.amount() > 0 ? "above its upper bound" : "below its lower bound";
            table.add(violation.name(), side, full(Math.abs(violation.amount())));
        }
        print(table, violations.size());
    }

    private void print(Table table, int rowCount) {
        out.println();
        table.print(out, INDENT);
        if (rowCount > mostRows) {
            out.println(INDENT + "and " + (rowCount - mostRows) + " more; sqp solve --solution lists them all");
        }
    }

    private void printSummary(Outcome outcome, Outcome.Solve solve) {
        Result result = solve.result();
        Table table = new Table(2);
        table.add("status", outcome.status());
        table.add("objective", full(result.objective()));
        result.treeSearch()
                .ifPresent(search -> table.add(
                        "search",
                        "bound " + full(search.bound()) + ", gap " + rough(search.gap()) + ", "
                                + Text.counted(search.nodes(), "node")));
        table.add(
                "residuals",
                "violation " + rough(result.infeasibility()) + ", stationarity " + rough(result.stationarity())
                        + ", complementarity " + rough(result.complementarity()));
        table.add(
                "work",
                Text.counted(result.iterations(), "iteration") + ", "
                        + Text.counted(result.count(Result.Count.OBJECTIVE_EVALUATIONS), "objective evaluation") + ", "
                        + Text.counted(result.count(Result.Count.FACTORIZATIONS), "factorisation"));
        table.add(
                "time",
                String.format(Locale.ROOT, "%.3f s, after %.3f s to read", solve.solveSeconds(), solve.readSeconds()));
        table.add("back end", result.options().get(Option.BACKEND));
        table.add("methods", methods(result.options()));
        if (outcome.solFile() != null) {
            table.add("written to", outcome.solFile().toString());
        }
        table.print(out, INDENT);
    }

    private static String methods(Options options) {
        Map<String, String> chosen = options.asMap();
        StringJoiner methods = new StringJoiner(" ");
        for (Option<?> method : METHODS) {
            methods.add(method.key() + "=" + chosen.get(method.key()));
        }
        return methods.toString();
    }

    static String full(double value) {
        return Text.number(value, VALUE_DIGITS);
    }

    static String rough(double value) {
        return Text.number(value, ROUGH_DIGITS);
    }
}
