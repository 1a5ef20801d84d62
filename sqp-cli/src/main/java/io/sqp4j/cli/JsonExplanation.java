package io.sqp4j.cli;

import static io.sqp4j.cli.JsonLine.writeNumber;

import com.fasterxml.jackson.core.JsonGenerator;
import io.sqp4j.Result;
import io.sqp4j.model.Bound;
import io.sqp4j.model.Conflict;
import io.sqp4j.model.Relaxation;
import java.io.IOException;
import java.util.List;

/** The fields that explain an infeasible model. */
final class JsonExplanation {
    private JsonExplanation() {}

    static void write(JsonGenerator json, Explainer.Explanation explanation, boolean withSolution) throws IOException {
        Conflict conflict = explanation.conflict();
        json.writeObjectFieldStart("conflict");
        json.writeStringField("verdict", Text.word(conflict.verdict()));
        json.writeBooleanField("irreducible", conflict.isIrreducible());
        json.writeStringField("message", conflict.message());
        writeBounds(json, "members", conflict.members());
        writeBounds(json, "definitions", conflict.definitions());
        json.writeEndObject();
        if (explanation.relaxation() != null) {
            write(json, explanation.relaxation(), withSolution);
        }
        writeNumber(json, "explain_seconds", explanation.seconds());
    }

    private static void write(JsonGenerator json, Relaxation relaxation, boolean withSolution) throws IOException {
        json.writeObjectFieldStart("relaxation");
        json.writeStringField("status", Text.word(relaxation.status()));
        json.writeBooleanField("proved", relaxation.isProved());
        json.writeStringField("message", relaxation.message());
        writeNumber(json, "cost", relaxation.cost());
        json.writeArrayFieldStart("changes");
        for (Relaxation.Change change : relaxation.changes()) {
            json.writeStartObject();
            writeFields(json, change.bound());
            writeNumber(json, "relaxed", change.relaxedValue());
            json.writeEndObject();
        }
        json.writeEndArray();
        Result best = relaxation.best().orElse(null);
        if (best != null) {
            json.writeObjectFieldStart("best");
            json.writeStringField("status", Text.word(best.status()));
            writeNumber(json, "objective", best.objective());
            if (withSolution && !Double.isNaN(best.objective())) {
                double[] point = best.point();
                json.writeFieldName("point");
                json.writeArray(point, 0, point.length);
            }
            json.writeEndObject();
        }
        json.writeEndObject();
    }

    private static void writeBounds(JsonGenerator json, String field, List<Bound> bounds) throws IOException {
        json.writeArrayFieldStart(field);
        for (Bound bound : bounds) {
            json.writeStartObject();
            writeFields(json, bound);
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static void writeFields(JsonGenerator json, Bound bound) throws IOException {
        json.writeStringField("kind", TextReport.kindOf(bound));
        json.writeNumberField("index", bound.index());
        json.writeStringField("name", bound.name());
        json.writeStringField("side", Text.word(bound.side()));
        writeNumber(json, "bound", bound.value());
    }
}
