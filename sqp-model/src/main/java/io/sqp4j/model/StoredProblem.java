package io.sqp4j.model;

import io.sqp4j.model.external.SplineCurve;
import io.sqp4j.model.external.SplineSurface;
import io.sqp4j.model.graph.DeclaredResiduals;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.External;
import io.sqp4j.model.graph.OptionalColumn;
import io.sqp4j.model.graph.Table;
import io.sqp4j.model.store.StoredDecisions;
import io.sqp4j.model.tape.StoredTape;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.spi.support.ChosenStart;
import io.sqp4j.spi.support.StoredReader;
import io.sqp4j.spi.support.StoredWriter;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The stored form of a {@link ModelProblem}: its tables, its splines, its tape and its decisions. A table has the model's own bounds
 * beside the present ones, since the presolve goes by both.
 */
final class StoredProblem {
    /** A name's flag and subscript, and a value. */
    private static final int ENTRY_BYTES = 1 + Integer.BYTES + Double.BYTES;

    /** Makes an entry of a table under a name. */
    private interface Maker {
        void add(String stem, int subscript);
    }

    private StoredProblem() {}

    /** Writes a problem whose model calls no user's function. */
    static void write(ModelProblem problem, StoredWriter out) {
        CompiledModel model = problem.model;
        writeTable(model.variables, problem.variables, out);
        writeTable(model.parameters, problem.parameters, out);
        writeTable(model.constraints, problem.constraints, out);
        out.writeFlag(model.maximize);
        out.writeFlag(model.isEvaluatedOften);
        out.writeFlag(problem.capability(ChosenStart.class).isPresent());
        out.writeDouble(model.objectiveSize);
        out.writeFlag(model.declaredResiduals != null);
        if (model.declaredResiduals != null) {
            model.declaredResiduals.write(out);
        }
        Tape tape = model.tape();
        List<External> splines = StoredTape.externalsOf(tape);
        out.writeInt(splines.size());
        for (External spline : splines) {
            out.writeFlag(spline instanceof SplineSurface);
            if (spline instanceof SplineSurface surface) {
                surface.write(out);
            } else {
                ((SplineCurve) spline).write(out);
            }
        }
        StoredTape.write(tape, splines, out);
        StoredDecisions.write(model.decisions, out);
        writeChangedBounds(model.variables, problem.variables, out);
        writeChangedBounds(model.constraints, problem.constraints, out);
    }

    static ModelProblem read(StoredReader in) throws IOException {
        Definition definition = new Definition();
        readTable(in, definition.variables, true, definition::addVariable);
        readTable(in, definition.parameters, false, definition::addParameter);
        readTable(
                in,
                definition.constraints,
                true,
                (stem, subscript) -> definition.constraints.add(stem, subscript, definition.objective));
        definition.maximize = in.readFlag();
        definition.isEvaluatedOften = in.readFlag();
        definition.hasChosenStart = in.readFlag();
        definition.objectiveSize = in.readDouble();
        definition.residuals = in.readFlag() ? DeclaredResiduals.read(in, definition.parameters.size()) : null;
        External[] splines = new External[in.readCount(1)];
        for (int k = 0; k < splines.length; k++) {
            splines[k] = in.readFlag() ? SplineSurface.read(in) : SplineCurve.read(in);
        }
        Tape tape = StoredTape.read(in, definition, splines);
        ModelProblem problem =
                new CompiledModel(definition, tape, StoredDecisions.read(in, definition), true).newProblem();
        readChangedBounds(in, problem.variables);
        readChangedBounds(in, problem.constraints);
        return problem;
    }

    /** A stem is written only where it differs from the one before. */
    private static void writeTable(Catalog catalog, Settings settings, StoredWriter out) {
        out.writeInt(catalog.size());
        for (int index = 0; index < catalog.size(); index++) {
            boolean isNewStem = index == 0 || !catalog.names.stem(index).equals(catalog.names.stem(index - 1));
            out.writeFlag(isNewStem);
            if (isNewStem) {
                out.writeText(catalog.names.stem(index));
            }
            out.writeInt(catalog.names.subscript(index));
            out.writeDouble(settings.value(index));
            if (catalog.lower.length > 0) {
                out.writeDouble(catalog.lower[index]);
                out.writeDouble(catalog.upper[index]);
            }
        }
        out.writeDoubles(Objects.requireNonNullElse(catalog.sizes, new double[0]));
        out.writeDoubles(Objects.requireNonNullElse(catalog.boundMultipliers, new double[0]));
    }

    private static void readTable(StoredReader in, Table table, boolean hasBounds, Maker maker) throws IOException {
        int count = in.readCount(ENTRY_BYTES);
        String stem = "";
        for (int index = 0; index < count; index++) {
            stem = in.readFlag() ? in.readText() : stem;
            maker.add(stem, in.readInt());
            table.values.set(index, in.readDouble());
            if (hasBounds) {
                table.setBounds(index, in.readDouble(), in.readDouble());
            }
        }
        for (OptionalColumn column : List.of(table.sizes, table.boundMultipliers)) {
            double[] values = in.readDoubles();
            in.require(values.length == 0 || values.length == count, "the length of an array");
            for (int index = 0; index < values.length; index++) {
                column.set(index, values[index]);
            }
        }
    }

    private static void writeChangedBounds(Catalog catalog, Settings settings, StoredWriter out) {
        int[] changed = IntStream.range(0, catalog.size())
                .filter(k -> Double.compare(settings.lower(k), catalog.lower[k]) != 0
                        || Double.compare(settings.upper(k), catalog.upper[k]) != 0)
                .toArray();
        out.writeInts(changed);
        for (int index : changed) {
            out.writeDouble(settings.lower(index));
            out.writeDouble(settings.upper(index));
        }
    }

    private static void readChangedBounds(StoredReader in, Settings settings) throws IOException {
        for (int index : in.readInts()) {
            settings.setBounds(index, in.readDouble(), in.readDouble());
        }
    }
}
