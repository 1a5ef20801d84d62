package io.sqp4j.model.ampl;

import static io.sqp4j.model.ampl.TextFiles.number;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Sparsity;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.graph.Table;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.TapeCompiler;
import io.sqp4j.model.tape.TapeEvaluator;
import java.io.IOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToIntFunction;

/** Writes a model as a text .nl file. It works from the tape, where linear terms are already collected. */
final class NlWriter implements TextFiles.Content {
    private final Definition definition;
    private final Tape tape;
    private final NlLayout layout;
    private final Sparsity jacobian;
    private final NlDecisions decisions;

    /** The counts with those that the decisions add. */
    private final int variableCount;

    private final int constraintCount;

    /** The linear coefficients of the function being written; all zero in between. */
    private final double[] coefficients;

    NlWriter(Definition definition, NlDecisions decisions) {
        this.definition = definition;
        this.decisions = decisions;
        variableCount = definition.variables.size() + decisions.columns.size();
        constraintCount = definition.constraints.size() + decisions.rows.size();
        tape = TapeCompiler.compile(definition);
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            String lacking = switch (tape.op[slot]) {
                case Op.CALL -> tape.externalOf(slot).name();
                case Op.LOG_GAMMA -> "logGamma";
                case Op.NORMAL_CDF -> "normalCdf";
                default -> null;
            };
            if (lacking != null && tape.degree[slot] > 0) {
                throw new InvalidProblemException("the model uses " + lacking + ", which a .nl file cannot hold");
            }
        }
        layout = new NlLayout(tape, variableCount);
        jacobian = tape.jacobianPattern();
        coefficients = new double[tape.variableCount];
    }

    @Override
    public void writeTo(Writer out) throws IOException {
        writeHeader(out);
        writeSuffixes(out);
        writeExpressions(out);
        writeNonzeros(out, count -> "d" + count, tape.constraintCount, definition.constraints.values::get);
        writeNonzeros(
                out,
                count -> "x" + count,
                variableCount,
                j -> j < tape.variableCount
                        ? definition.variables.values.get(j)
                        : decisions.columns.get(j - tape.variableCount).start());
        writeBounds(out);
        writeColumnCounts(out);
        int entry = 0;
        for (int i = 0; i < tape.constraintCount; i++) {
            IntList variables = new IntList(0);
            while (entry < jacobian.size() && jacobian.row(entry) == i) {
                variables.add(jacobian.column(entry++));
            }
            writeLinearPart(out, "J" + i, tape.constraintSlot(i), variables);
        }
        for (int k = 0; k < decisions.rows.size(); k++) {
            Map<Integer, Double> terms = decisions.rows.get(k).terms();
            out.write("J" + (tape.constraintCount + k) + " " + terms.size() + "\n");
            for (Map.Entry<Integer, Double> term : terms.entrySet()) {
                out.write(term.getKey() + " " + number(term.getValue()) + "\n");
            }
        }
        writeLinearPart(out, "G0", tape.objectiveSlot(), layout.gradientVariables);
    }

    private void writeHeader(Writer out) throws IOException {
        int ranges = 0;
        int equalities = 0;
        for (int i = 0; i < tape.constraintCount; i++) {
            double lower = definition.constraints.lower.get(i);
            double upper = definition.constraints.upper.get(i);
            equalities += lower == upper ? 1 : 0;
            ranges += lower < upper && Double.isFinite(lower) && Double.isFinite(upper) ? 1 : 0;
        }
        int entries = jacobian.size();
        for (NlDecisions.Row row : decisions.rows) {
            equalities += row.lower() == row.upper() ? 1 : 0;
            entries += row.terms().size();
        }
        int nonlinearPairs = (int) decisions.complements.keySet().stream()
                .filter(i -> i < layout.nonlinearConstraints)
                .count();
        int inConstraints = layout.nonlinearInConstraints;
        int inObjective = layout.nonlinearInObjective;
        out.write("g3 1 1 0\t# written by SQP4J\n");
        writeCounts(
                out,
                "variables, constraints, objectives, ranges, equalities",
                variableCount,
                constraintCount,
                1,
                ranges,
                equalities);
        int[] functions = {
            layout.nonlinearConstraints,
            layout.nonlinearObjectives,
            decisions.complements.size() - nonlinearPairs,
            nonlinearPairs,
            0,
            0
        };
        writeCounts(
                out,
                "nonlinear constraints, objectives",
                Arrays.copyOf(functions, decisions.complements.isEmpty() ? 2 : functions.length));
        writeCounts(out, "network constraints", 0, 0);
        writeCounts(
                out,
                "nonlinear variables in constraints, objectives, both",
                inConstraints,
                inObjective,
                Math.min(inConstraints, inObjective));
        writeCounts(out, "network variables, imported functions, arithmetic, flags", 0, 0, 0, 1);
        writeCounts(out, "integer variables", 0, decisions.integers, 0, 0, 0);
        writeCounts(out, "nonzeros in the Jacobian, the gradient", entries, layout.gradientVariables.size());
        writeCounts(out, "longest names", 0, 0);
        writeCounts(
                out,
                "defined variables",
                layout.definedInBoth,
                layout.definedInConstraints,
                layout.definedInObjective,
                0,
                0);
    }

    private static void writeCounts(Writer out, String comment, int... counts) throws IOException {
        for (int count : counts) {
            out.write(" " + count);
        }
        out.write("\t# " + comment + "\n");
    }

    private void writeExpressions(Writer out) throws IOException {
        TapeEvaluator values = new TapeEvaluator(tape, definition.parameters.values.toArray());
        ExpressionWriter expressions = new ExpressionWriter(tape, values, layout.definedNumber, out);
        for (int k = 0; k < layout.defined.size(); k++) {
            out.write("V" + (variableCount + k) + " 0 0\n");
            expressions.writeDefinition(layout.defined.get(k));
        }
        for (int i = 0; i < tape.constraintCount; i++) {
            out.write("C" + i + "\n");
            expressions.writeNonlinearPart(tape.constraintSlot(i));
        }
        for (int i = tape.constraintCount; i < constraintCount; i++) {
            out.write("C" + i + "\nn0\n");
        }
        out.write(definition.maximize ? "O0 1\n" : "O0 0\n");
        expressions.writeNonlinearPart(tape.objectiveSlot());
    }

    private void writeSuffixes(Writer out) throws IOException {
        Table variables = definition.variables;
        Table constraints = definition.constraints;
        writeSizes(out, Suffixes.ON_VARIABLES, variables.size(), variables.sizes::get);
        writeSizes(out, Suffixes.ON_CONSTRAINTS, constraints.size(), constraints.sizes::get);
        writeSizes(out, Suffixes.ON_OBJECTIVES, 1, k -> definition.objectiveSize);
        writeStartMultipliers(out, Suffixes.LOWER_START, true);
        writeStartMultipliers(out, Suffixes.UPPER_START, false);
        writeSets(out, Suffixes.SET_NUMBER, NlDecisions.Column::set);
        writeSets(out, Suffixes.SET_WEIGHT, NlDecisions.Column::place);
    }

    private void writeSets(Writer out, String name, ToIntFunction<NlDecisions.Column> value) throws IOException {
        int own = tape.variableCount;
        writeSuffix(
                out,
                Suffixes.ON_VARIABLES,
                name,
                variableCount,
                j -> j < own ? 0 : value.applyAsInt(decisions.columns.get(j - own)));
    }

    private static void writeSizes(Writer out, int owner, int length, IntToDoubleFunction sizes) throws IOException {
        writeSuffix(out, owner, Suffixes.SCALING_FACTOR, length, k -> {
            double size = sizes.applyAsDouble(k);
            // Beyond these limits, the factor or its reciprocal would overflow.
            return size == 0 ? 0 : 1 / Math.min(Math.max(size, Double.MIN_NORMAL), 1 / Double.MIN_NORMAL);
        });
    }

    private void writeStartMultipliers(Writer out, String name, boolean lower) throws IOException {
        writeSuffix(out, Suffixes.ON_VARIABLES, name, tape.variableCount, j -> {
            double multiplier = definition.variables.boundMultipliers.get(j);
            return Suffixes.isOfLowerBound(multiplier, definition.maximize) == lower ? multiplier : 0;
        });
    }

    private static void writeSuffix(Writer out, int owner, String name, int length, IntToDoubleFunction values)
            throws IOException {
        writeNonzeros(out, count -> "S" + (owner | Suffixes.REAL) + " " + count + " " + name, length, values);
    }

    /** Writes a segment of indices and values under a heading that has their count, unless all the values are 0. */
    private static void writeNonzeros(Writer out, IntFunction<String> heading, int length, IntToDoubleFunction values)
            throws IOException {
        int count = 0;
        for (int k = 0; k < length; k++) {
            count += values.applyAsDouble(k) != 0 ? 1 : 0;
        }
        if (count > 0) {
            out.write(heading.apply(count) + "\n");
        }
        for (int k = 0; k < length; k++) {
            if (values.applyAsDouble(k) != 0) {
                out.write(k + " " + number(values.applyAsDouble(k)) + "\n");
            }
        }
    }

    private void writeBounds(Writer out) throws IOException {
        out.write(constraintCount > 0 ? "r\n" : "");
        for (int i = 0; i < tape.constraintCount; i++) {
            Integer complement = decisions.complements.get(i);
            out.write((complement == null ? bound(definition.constraints, i) : "5 1 " + (complement + 1)) + "\n");
        }
        for (NlDecisions.Row row : decisions.rows) {
            out.write(bound(row.lower(), row.upper()) + "\n");
        }
        out.write(variableCount > 0 ? "b\n" : "");
        for (int j = 0; j < tape.variableCount; j++) {
            out.write(bound(definition.variables, j) + "\n");
        }
        for (NlDecisions.Column column : decisions.columns) {
            out.write(bound(column.lower(), column.upper()) + "\n");
        }
    }

    private static String bound(Table table, int index) {
        return bound(table.lower.get(index), table.upper.get(index));
    }

    private static String bound(double lower, double upper) {
        if (lower == upper) {
            return "4 " + number(lower);
        }
        if (Double.isInfinite(lower)) {
            return Double.isInfinite(upper) ? "3" : "1 " + number(upper);
        }
        return Double.isInfinite(upper) ? "2 " + number(lower) : "0 " + number(lower) + " " + number(upper);
    }

    private void writeColumnCounts(Writer out) throws IOException {
        if (tape.variableCount == 0) {
            return;
        }
        int[] counts = new int[variableCount];
        decisions.rows.forEach(row -> row.terms().keySet().forEach(j -> counts[j]++));
        for (int entry = 0; entry < jacobian.size(); entry++) {
            counts[jacobian.column(entry)]++;
        }
        out.write("k" + (counts.length - 1) + "\n");
        int total = 0;
        for (int j = 0; j < counts.length - 1; j++) {
            total += counts[j];
            out.write(total + "\n");
        }
    }

    /** Lists every variable of a function's gradient, with 0 for one that appears only in its expression. */
    private void writeLinearPart(Writer out, String segment, int function, IntList variables) throws IOException {
        if (variables.size() == 0) {
            return;
        }
        for (int e = tape.edgeStart[function]; e < tape.edgeStart[function + 1]; e++) {
            if (tape.operand[e] < tape.variableCount) {
                coefficients[tape.operand[e]] = tape.coefficient[e];
            }
        }
        out.write(segment + " " + variables.size() + "\n");
        for (int k = 0; k < variables.size(); k++) {
            int variable = variables.get(k);
            out.write(variable + " " + number(coefficients[variable]) + "\n");
            coefficients[variable] = 0;
        }
    }
}
