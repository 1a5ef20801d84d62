package io.sqp4j.cli;

import static io.sqp4j.cli.JsonLine.writeNumber;

import com.fasterxml.jackson.core.JsonGenerator;
import io.sqp4j.model.ampl.SolFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.OptionalInt;

/** What {@code sqp check} prints, for people or for scripts. */
record CheckReport(ModelFile model, String solFile, Judgement judgement) {
    void printText(PrintWriter out) {
        out.println(Text.printable(solFile + ", as an answer to " + model.spelled()));
        Table table = new Table(2);
        table.add("verdict", Text.word(judgement.verdict()));
        if (!Double.isNaN(judgement.objective())) {
            int number = judgement.objectiveNumber();
            table.add(number > 1 ? "objective " + number : "objective", TextReport.full(judgement.objective()));
        }
        if (!Double.isNaN(judgement.gap())) {
            table.add("gap", TextReport.rough(judgement.gap()));
        }
        OptionalInt code = judgement.answer().resultCode();
        String claim = judgement.answer().message() + (code.isPresent() ? " (code " + code.getAsInt() + ")" : "");
        if (!claim.isEmpty()) {
            table.add("solver says", claim.strip());
        }
        String heading = "objections";
        for (Judgement.Reason reason : judgement.reasons()) {
            table.add(heading, reason.text());
            heading = "";
        }
        table.print(out, TextReport.INDENT);
    }

    void printJson(PrintWriter out) {
        JsonLine.print(out, json -> {
            json.writeStringField("model", model.name());
            json.writeStringField("file", model.spelled());
            json.writeStringField("sol_file", solFile);
            json.writeStringField("verdict", Text.word(judgement.verdict()));
            json.writeBooleanField("passed", judgement.passed());
            json.writeNumberField("objective_number", judgement.objectiveNumber());
            writeNumber(json, "objective", judgement.objective());
            writeNumber(json, "gap", judgement.gap());
            writeClaim(json, judgement.answer());
            writeObjections(json);
        });
    }

    private static void writeClaim(JsonGenerator json, SolFile answer) throws IOException {
        json.writeStringField("solver_message", answer.message());
        json.writeFieldName("solver_code");
        if (answer.resultCode().isPresent()) {
            json.writeNumber(answer.resultCode().getAsInt());
        } else {
            json.writeNull();
        }
    }

    private void writeObjections(JsonGenerator json) throws IOException {
        json.writeArrayFieldStart("objections");
        for (Judgement.Reason reason : judgement.reasons()) {
            json.writeStartObject();
            json.writeStringField("kind", Text.word(reason.kind()));
            json.writeNumberField("index", reason.index());
            json.writeStringField("name", reason.name());
            writeNumber(json, "amount", reason.amount());
            json.writeStringField("message", reason.text());
            json.writeEndObject();
        }
        json.writeEndArray();
    }
}
