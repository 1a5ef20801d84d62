package io.sqp4j.model.ampl;

import io.sqp4j.Decision;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Table;
import java.util.Arrays;

/**
 * Reads the segments that follow the header, in any order. The format has no end mark, so a file that is cut off between
 * segments shows only in what the header promised and the file did not deliver.
 */
final class SegmentReader {
    private static final int MISSING = -1;

    private final Header header;
    private final Tokens tokens;
    private final Definition definition = new Definition();
    private final ExpressionReader expressions;
    final SuffixReader suffixes;

    // For each constraint and then each objective, the nodes of its two parts.
    private final int[] nonlinearParts;
    private final int[] linearParts;

    private boolean hasVariableBounds;
    private boolean hasConstraintBounds;
    private long jacobianEntries;
    private long gradientEntries;

    SegmentReader(Header header, Tokens tokens, boolean relaxIntegers) {
        this.header = header;
        this.tokens = tokens;
        for (int j = 0; j < header.variables; j++) {
            definition.addVariable("x", j);
        }
        for (int i = 0; i < header.constraints; i++) {
            definition.constraints.add("c", i, MISSING);
        }
        expressions = new ExpressionReader(tokens, definition, header.definedVariables);
        suffixes = new SuffixReader(header, tokens, definition);
        definition.relaxesIntegers = relaxIntegers;
        for (int j = header.integers.nextSetBit(0); j >= 0; j = header.integers.nextSetBit(j + 1)) {
            definition.decisions.add(Decision.integer(j));
        }
        nonlinearParts = new int[header.constraints + header.objectives];
        Arrays.fill(nonlinearParts, MISSING);
        linearParts = nonlinearParts.clone();
    }

    Definition read() throws NlFormatException {
        while (!tokens.atEnd()) {
            readSegment(tokens.key("a segment"));
        }
        checkComplete();
        suffixes.addOrderedSets();
        for (int i = 0; i < header.constraints; i++) {
            definition.constraints.nodes.set(i, function(i));
        }
        if (header.objectives > 0 && header.objective >= 0) {
            definition.objective = function(header.constraints + header.objective);
        }
        return definition;
    }

    private void readSegment(char key) throws NlFormatException {
        switch (key) {
            case 'C' -> readNonlinearPart(constraintIndex());
            case 'O' -> readObjective();
            case 'V' -> expressions.readDefinedVariable();
            case 'J' -> jacobianEntries += readLinearPart(constraintIndex());
            case 'G' -> gradientEntries += readLinearPart(objectiveIndex());
            case 'b' -> hasVariableBounds = readBounds(definition.variables, hasVariableBounds);
            case 'r' -> hasConstraintBounds = readBounds(definition.constraints, hasConstraintBounds);
            case 'x' -> readStart(definition.variables, "the index of a variable");
            case 'd' -> readStart(definition.constraints, "the index of a constraint");
            case 'k', 'K' -> skipColumnCounts(key);
            case 'S' -> suffixes.read();
            case 'F' -> throw importedFunction();
            case 'L' -> throw tokens.error("the model has a logical constraint, and these are not supported");
            default -> throw tokens.error("expected the start of a segment, but found " + Tokens.describe(key));
        }
    }

    private int constraintIndex() throws NlFormatException {
        return tokens.index("the index of a constraint", header.constraints);
    }

    private int objectiveIndex() throws NlFormatException {
        return header.constraints + tokens.index("the index of an objective", header.objectives);
    }

    private void readObjective() throws NlFormatException {
        int function = objectiveIndex();
        boolean maximize = tokens.index("the objective's sense", 2) == 1;
        if (function == header.constraints + header.objective) {
            definition.maximize = maximize;
        }
        readNonlinearPart(function);
    }

    private void readNonlinearPart(int function) throws NlFormatException {
        tokens.endLine();
        checkFirst(nonlinearParts[function] != MISSING, function, "CO");
        nonlinearParts[function] = expressions.read();
    }

    private int readLinearPart(int function) throws NlFormatException {
        int count = tokens.count("the number of linear terms");
        tokens.endLine();
        checkFirst(linearParts[function] != MISSING, function, "JG");
        linearParts[function] = expressions.readLinearTerms(count, header.variables);
        return count;
    }

    private void checkFirst(boolean seen, int function, String keys) throws NlFormatException {
        if (seen) {
            throw tokens.error("the segment " + segmentName(function, keys) + " appears twice");
        }
    }

    /** Names a function's segment, given the keys for a constraint and for an objective. */
    private String segmentName(int function, String keys) {
        return function < header.constraints
                ? keys.substring(0, 1) + function
                : keys.substring(1) + (function - header.constraints);
    }

    private boolean readBounds(Table table, boolean seen) throws NlFormatException {
        if (seen) {
            throw tokens.error("this segment of bounds appears twice");
        }
        tokens.endLine();
        for (int k = 0; k < table.size(); k++) {
            char kind = tokens.key("a bound");
            switch (kind) {
                case '0' -> table.setBounds(k, tokens.real("a lower bound"), tokens.real("an upper bound"));
                case '1' -> table.upper.set(k, tokens.real("an upper bound"));
                case '2' -> table.lower.set(k, tokens.real("a lower bound"));
                case '3' -> {}
                case '4' -> {
                    double value = tokens.finite("a fixed value");
                    table.setBounds(k, value, value);
                }
                case '5' -> readComplement(table, k);
                default ->
                    throw tokens.error("expected bound " + (k + 1) + " of " + table.size()
                            + ", starting with 0 to 4, but found " + Tokens.describe(kind));
            }
            tokens.endLine();
        }
        return true;
    }

    /** The line says which of the variable's bounds are finite. Without its upper one, say, the function cannot be negative. */
    private void readComplement(Table table, int constraint) throws NlFormatException {
        if (!table.equals(definition.constraints)) {
            throw tokens.error("a variable's bound starts with 0 to 4; 5 is for a complementarity constraint");
        }
        int finite = tokens.index("the kind of a complementarity constraint", 4);
        int variable = tokens.integer("the number of a complementary variable");
        if (variable < 1 || variable > header.variables) {
            throw tokens.error("the complementary variable is number " + variable + ", but they count from 1 to "
                    + header.variables);
        }
        table.setBounds(
                constraint,
                (finite & 2) == 0 ? 0 : Double.NEGATIVE_INFINITY,
                (finite & 1) == 0 ? 0 : Double.POSITIVE_INFINITY);
        definition.decisions.add(Decision.complementary(constraint, variable - 1));
    }

    private void readStart(Table table, String what) throws NlFormatException {
        int count = tokens.count("the number of start values");
        tokens.endLine();
        for (int k = 0; k < count; k++) {
            table.values.set(tokens.index(what, table.size()), tokens.finite("a start value"));
            tokens.endLine();
        }
    }

    /** The k segment has running totals of the Jacobian's columns, and the K segment each one's own count. */
    private void skipColumnCounts(char key) throws NlFormatException {
        int count = tokens.count("the number of column counts");
        if (count != Math.max(0, header.variables - 1)) {
            throw tokens.error("the " + key + " segment is for " + (count + 1) + " variables, but the header declares "
                    + header.variables);
        }
        tokens.endLine();
        for (int k = 0; k < count; k++) {
            tokens.index("a count of Jacobian nonzeros", header.jacobianEntries + 1);
            tokens.endLine();
        }
    }

    private NlFormatException importedFunction() throws NlFormatException {
        tokens.integer("the index of an imported function");
        tokens.integer("the type of an imported function");
        tokens.integer("the number of arguments");
        String name = tokens.name("the name of an imported function");
        return tokens.error("the model uses the imported function " + name + ", and these are not supported");
    }

    private void checkComplete() throws NlFormatException {
        for (int function = 0; function < nonlinearParts.length; function++) {
            if (nonlinearParts[function] == MISSING) {
                throw incomplete("the segment " + segmentName(function, "CO") + " is missing");
            }
        }
        if (header.variables > 0 && !hasVariableBounds) {
            throw incomplete("the b segment, with the variables' bounds, is missing");
        }
        if (header.constraints > 0 && !hasConstraintBounds) {
            throw incomplete("the r segment, with the constraints' bounds, is missing");
        }
        checkEntries("J", jacobianEntries, header.jacobianEntries);
        checkEntries("G", gradientEntries, header.gradientEntries);
    }

    private void checkEntries(String key, long found, int declared) throws NlFormatException {
        if (found != declared) {
            throw incomplete(
                    "the " + key + " segments have " + found + " nonzeros, but the header declares " + declared);
        }
    }

    private NlFormatException incomplete(String cause) {
        return tokens.error("the file is cut off or inconsistent: " + cause);
    }

    private int function(int function) {
        int linear = linearParts[function];
        return linear == MISSING ? nonlinearParts[function] : definition.graph.add(nonlinearParts[function], 1, linear);
    }
}
