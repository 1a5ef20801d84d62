package io.sqp4j.model.ampl;

import io.sqp4j.Decision;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.OptionalColumn;
import io.sqp4j.model.graph.Table;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads S segments: it takes typical sizes, start multipliers and special ordered sets from them, and skips the rest. */
final class SuffixReader {
    private final Header header;
    private final Tokens tokens;
    private final Definition definition;
    /** The suffixes of special ordered sets, by name, each with its values by variable. */
    private final Map<String, Map<Integer, Double>> ofSets = new HashMap<>();

    /** Whether the objective has a negative factor, for which Ipopt would reverse its sense. */
    boolean reversesObjective;

    SuffixReader(Header header, Tokens tokens, Definition definition) {
        this.header = header;
        this.tokens = tokens;
        this.definition = definition;
    }

    void read() throws NlFormatException {
        int kind = tokens.integer("the kind of a suffix");
        int count = tokens.count("the number of suffix values");
        String name = tokens.name("the name of a suffix");
        tokens.endLine();
        int owner = kind & Suffixes.OWNER_BITS;
        boolean isSize = name.equals(Suffixes.SCALING_FACTOR);
        boolean isStart = name.equals(Suffixes.LOWER_START) || name.equals(Suffixes.UPPER_START);
        for (int k = 0; k < count; k++) {
            if (isSize && owner == Suffixes.ON_VARIABLES) {
                readSize(kind, definition.variables, "variable");
            } else if (isSize && owner == Suffixes.ON_CONSTRAINTS) {
                readSize(kind, definition.constraints, "constraint");
            } else if (isSize && owner == Suffixes.ON_OBJECTIVES) {
                readObjectiveSize(kind);
            } else if (isStart && owner == Suffixes.ON_VARIABLES) {
                readStartMultiplier(kind, name);
            } else if (Suffixes.OF_SETS.contains(name) && owner == Suffixes.ON_VARIABLES) {
                int variable = tokens.index("the index of a variable", header.variables);
                ofSets.computeIfAbsent(name, first -> new TreeMap<>()).put(variable, value(kind, "the " + name));
            } else {
                tokens.integer("the index of a suffix value");
                value(kind, "a suffix value");
            }
            tokens.endLine();
        }
    }

    /** Adds the sets, once all suffixes are read. Those that AMPL itself makes only repeat what its binary variables enforce. */
    void addOrderedSets() throws NlFormatException {
        addSets(Suffixes.SET_NUMBER, Suffixes.SET_WEIGHT);
        if (header.integers.isEmpty()) {
            addSets(Suffixes.AMPLS_SET_NUMBER, Suffixes.AMPLS_SET_WEIGHT);
        }
    }

    private void addSets(String numberName, String weightName) throws NlFormatException {
        Map<Integer, Double> weights = ofSets.getOrDefault(weightName, Map.of());
        Map<Double, List<Integer>> sets = new TreeMap<>();
        for (Map.Entry<Integer, Double> member :
                ofSets.getOrDefault(numberName, Map.of()).entrySet()) {
            if (member.getValue() != 0) {
                sets.computeIfAbsent(member.getValue(), first -> new ArrayList<>())
                        .add(member.getKey());
            }
        }
        for (Map.Entry<Double, List<Integer>> set : sets.entrySet()) {
            int[] members = set.getValue().stream()
                    .sorted(Comparator.comparing(variable -> weights.getOrDefault(variable, 0.0)))
                    .mapToInt(Integer::intValue)
                    .toArray();
            boolean isOrdered = set.getKey() < 0 || numberName.equals(Suffixes.AMPLS_SET_NUMBER);
            for (int k = 1; isOrdered && !definition.relaxesIntegers && k < members.length; k++) {
                if (weights.getOrDefault(members[k - 1], 0.0).equals(weights.getOrDefault(members[k], 0.0))) {
                    throw tokens.error("variables " + members[k - 1] + " and " + members[k] + " of special ordered set "
                            + set.getKey().longValue() + " have the same " + weightName
                            + ", so their order is unknown");
                }
            }
            definition.decisions.add(isOrdered ? Decision.sos2(members) : Decision.sos1(members));
        }
    }

    private void readSize(int kind, Table table, String owner) throws NlFormatException {
        int index = tokens.index("the index of a " + owner, table.size());
        table.sizes.set(index, Math.abs(signedSize(kind, owner + " " + index)));
    }

    private void readObjectiveSize(int kind) throws NlFormatException {
        int index = tokens.index("the index of an objective", header.objectives);
        double size = signedSize(kind, "objective " + index);
        if (index == header.objective) {
            definition.objectiveSize = Math.abs(size);
            reversesObjective = size < 0;
        }
    }

    /** A factor of 0 is AMPL's value for a suffix that was not set. */
    private double signedSize(int kind, String owner) throws NlFormatException {
        String what = "the " + Suffixes.SCALING_FACTOR + " of " + owner;
        double factor = value(kind, what);
        double size = factor == 0 ? 0 : 1 / factor;
        if (Double.isInfinite(factor) || Double.isInfinite(size)) {
            throw tokens.error(what + " is " + factor + "; it and its reciprocal must be finite");
        }
        return size;
    }

    private void readStartMultiplier(int kind, String name) throws NlFormatException {
        OptionalColumn multipliers = definition.variables.boundMultipliers;
        int index = tokens.index("the index of a variable", header.variables);
        String what = "the " + name + " of variable " + index;
        double sum = multipliers.get(index) + value(kind, what);
        if (!Double.isFinite(sum)) {
            throw tokens.error(what + " is infinite");
        }
        multipliers.set(index, sum);
    }

    private double value(int kind, String what) throws NlFormatException {
        return (kind & Suffixes.REAL) != 0 || tokens instanceof TextTokens ? tokens.real(what) : tokens.integer(what);
    }
}
