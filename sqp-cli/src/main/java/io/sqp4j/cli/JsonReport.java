package io.sqp4j.cli;

import static io.sqp4j.cli.JsonLine.writeNumber;

import com.fasterxml.jackson.core.JsonGenerator;
import io.sqp4j.Option;
import io.sqp4j.Result;
import io.sqp4j.TreeSearch;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Map;
import java.util.Objects;

/** The report for scripts: one line of JSON for each model. */
final class JsonReport implements Report {
    private final PrintWriter out;
    private final boolean withSolution;

    JsonReport(PrintWriter out, boolean withSolution) {
        this.out = out;
        this.withSolution = withSolution;
    }

    @Override
    public void end(Outcome outcome) {
        JsonLine.print(out, json -> {
            writeCommonFields(json, outcome);
            if (outcome.solve() != null) {
                writeDetails(json, outcome.solve());
            }
        });
    }

    private static void writeCommonFields(JsonGenerator json, Outcome outcome) throws IOException {
        Outcome.Solve solve = outcome.solve();
        json.writeStringField("model", outcome.model().name());
        json.writeStringField("file", outcome.model().spelled());
        json.writeStringField("status", outcome.status());
        json.writeStringField("message", outcome.message());
        writeNumber(
                json, "objective", solve == null ? Double.NaN : solve.result().objective());
        json.writeNumberField("iterations", solve == null ? 0 : solve.result().iterations());
        json.writeNumberField(
                "objective_evaluations", solve == null ? 0 : solve.result().count(Result.Count.OBJECTIVE_EVALUATIONS));
        writeNumber(json, "solve_seconds", solve == null ? 0 : solve.solveSeconds());
        json.writeStringField("sol_file", Objects.toString(outcome.solFile(), null));
        json.writeStringField("error", outcome.error());
    }

    private void writeDetails(JsonGenerator json, Outcome.Solve solve) throws IOException {
        Result result = solve.result();
        json.writeNumberField("variable_count", solve.problem().variableCount());
        json.writeNumberField("constraint_count", solve.problem().constraintCount());
        json.writeBooleanField("integers_relaxed", result.isRelaxed());
        writeSearch(json, result);
        writeResiduals(json, result);
        writeCounts(json, result);
        writeSeconds(json, solve);
        writeMethods(json, result);
        writeViolations(json, result);
        writeTrace(json, result);
        if (solve.explanation() != null) {
            JsonExplanation.write(json, solve.explanation(), withSolution);
        }
        if (withSolution) {
            writeRows(json, "variables", SolutionRows.variables(solve.problem(), result));
            writeRows(json, "constraints", SolutionRows.constraints(solve.problem(), result));
        }
    }

    private static void writeSearch(JsonGenerator json, Result result) throws IOException {
        TreeSearch search = result.treeSearch().orElse(null);
        if (search != null) {
            json.writeObjectFieldStart("search");
            writeNumber(json, "bound", search.bound());
            writeNumber(json, "gap", search.gap());
            json.writeNumberField("nodes", search.nodes());
            json.writeBooleanField("convex", search.isConvex());
            json.writeBooleanField("proved", search.isProved());
            json.writeEndObject();
        }
    }

    private static void writeResiduals(JsonGenerator json, Result result) throws IOException {
        json.writeObjectFieldStart("residuals");
        writeNumber(json, "infeasibility", result.infeasibility());
        writeNumber(json, "stationarity", result.stationarity());
        writeNumber(json, "complementarity", result.complementarity());
        json.writeEndObject();
    }

    private static void writeCounts(JsonGenerator json, Result result) throws IOException {
        json.writeObjectFieldStart("counts");
        for (Result.Count count : Result.Count.values()) {
            json.writeNumberField(fieldName(count), result.count(count));
        }
        json.writeEndObject();
    }

    private static void writeSeconds(JsonGenerator json, Outcome.Solve solve) throws IOException {
        json.writeObjectFieldStart("seconds");
        writeNumber(json, "read", solve.readSeconds());
        writeNumber(json, "compile", solve.compileSeconds());
        for (Result.Phase phase : Result.Phase.values()) {
            writeNumber(
                    json,
                    fieldName(phase),
                    ModelRunner.seconds(solve.result().time(phase).toNanos()));
        }
        json.writeEndObject();
    }

    private static void writeMethods(JsonGenerator json, Result result) throws IOException {
        json.writeStringField("backend", result.options().get(Option.BACKEND));
        Map<String, String> chosen = result.options().asMap();
        json.writeObjectFieldStart("methods");
        for (Option<?> method : TextReport.METHODS) {
            json.writeStringField(method.key(), chosen.get(method.key()));
        }
        json.writeEndObject();
    }

    private static void writeViolations(JsonGenerator json, Result result) throws IOException {
        json.writeArrayFieldStart("violations");
        for (Result.Violation violation : result.violations()) {
            json.writeStartObject();
            json.writeNumberField("index", violation.constraint());
            json.writeStringField("name", violation.name());
            writeNumber(json, "amount", violation.amount());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeTrace(JsonGenerator json, Result result) throws IOException {
        json.writeArrayFieldStart("trace");
        for (Result.TraceEntry entry : result.trace()) {
            json.writeStartObject();
            json.writeStringField("kind", Text.word(entry.kind()));
            json.writeStringField("name", entry.name());
            json.writeNumberField("iteration", entry.iteration());
            json.writeNumberField("count", entry.count());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeRows(JsonGenerator json, String field, SolutionRows rows) throws IOException {
        json.writeArrayFieldStart(field);
        for (int i = 0; i < rows.size(); i++) {
            SolutionRows.Row row = rows.get(i);
            json.writeStartObject();
            json.writeStringField("name", row.name());
            writeNumber(json, "value", row.value());
            writeNumber(json, "lower", row.lower());
            writeNumber(json, "upper", row.upper());
            writeNumber(json, "multiplier", row.multiplier());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static String fieldName(Enum<?> constant) {
        return Text.word(constant).replace('-', '_');
    }
}
