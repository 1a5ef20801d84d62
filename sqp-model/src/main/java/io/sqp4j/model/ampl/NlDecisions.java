package io.sqp4j.model.ampl;

import io.sqp4j.Decision;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A model's decisions as a .nl file can hold them. The format wants integers last, has no lots or switches, and allows a variable
 * one ordered set. So decisions go on further variables, which further linear rows tie to the model's own.
 */
final class NlDecisions {
    /** A further variable, with the number of its ordered set and its place there, or with 0. */
    record Column(String name, double lower, double upper, double start, int set, int place) {}

    /** A further constraint, with its coefficients by variable. */
    record Row(String name, double lower, double upper, Map<Integer, Double> terms) {}

    private static final double INFINITY = Double.POSITIVE_INFINITY;

    final List<Column> columns = new ArrayList<>();
    final List<Row> rows = new ArrayList<>();

    /** The variable that each of some constraints is complementary to. */
    final Map<Integer, Integer> complements = new HashMap<>();

    /** How many of the last columns are integers. */
    final int integers;

    private final Table variables;

    NlDecisions(Definition definition) {
        variables = definition.variables;
        int sets = 0;
        for (Decision decision : definition.decisions) {
            boolean isOrdered = decision.kind() == Decision.Kind.SOS2;
            if (isOrdered || isSos1(decision)) {
                sets++;
                addSet(isOrdered ? -sets : sets, decision.variables());
            }
        }
        int continuous = columns.size();
        for (Decision decision : definition.decisions) {
            int[] members = decision.variables();
            switch (decision.kind()) {
                case MULTIPLE -> addCount(members[0], decision.size());
                case SEMICONTINUOUS -> addMinimumSize(members[0], decision.size());
                case CARDINALITY -> addLimit(isSos1(decision) ? new int[0] : members, decision.size());
                case COMPLEMENTARITY -> complements.put(decision.constraint(), members[0]);
                case SOS2 -> {}
            }
        }
        integers = columns.size() - continuous;
    }

    private static boolean isSos1(Decision decision) {
        return decision.kind() == Decision.Kind.CARDINALITY && decision.size() == 1;
    }

    private void addSet(int number, int[] members) {
        for (int k = 0; k < members.length; k++) {
            int j = members[k];
            int copy = add(new Column(
                    nameOf(j, "member"),
                    variables.lower.get(j),
                    variables.upper.get(j),
                    variables.values.get(j),
                    number,
                    k + 1));
            addRow(j, 0, 0, Map.of(j, 1.0, copy, -1.0));
        }
    }

    private void addCount(int j, double lot) {
        // A quotient such as 0.3 / 0.1 must not lose its last lot to round-off.
        double lower = Math.ceil(variables.lower.get(j) / lot - 1e-9);
        double upper = Math.floor(variables.upper.get(j) / lot + 1e-9);
        int count =
                add(new Column(nameOf(j, "count"), lower, Math.max(lower, upper), variables.values.get(j) / lot, 0, 0));
        addRow(j, 0, 0, Map.of(j, 1.0, count, -lot));
    }

    private void addMinimumSize(int j, double size) {
        int up = addSwitch(j, "long", variables.values.get(j) > 0);
        int down = addSwitch(j, "short", variables.values.get(j) < 0);
        addRow(j, -INFINITY, 0, Map.of(j, 1.0, up, -variables.upper.get(j), down, size));
        addRow(j, 0, INFINITY, Map.of(j, 1.0, up, -size, down, -variables.lower.get(j)));
        addRow(j, -INFINITY, 1, Map.of(up, 1.0, down, 1.0));
    }

    private void addLimit(int[] members, double most) {
        Map<Integer, Double> count = new HashMap<>();
        for (int j : members) {
            int on = addSwitch(j, "on", variables.values.get(j) != 0);
            addRow(j, -INFINITY, 0, Map.of(j, 1.0, on, -variables.upper.get(j)));
            addRow(j, 0, INFINITY, Map.of(j, 1.0, on, -variables.lower.get(j)));
            count.put(on, 1.0);
        }
        if (members.length > 0) {
            addRow(members[0], -INFINITY, most, count);
        }
    }

    private int addSwitch(int j, String role, boolean isOn) {
        if (!Double.isFinite(variables.upper.get(j) - variables.lower.get(j))) {
            throw new InvalidProblemException("variable " + variables.names.get(j)
                    + " needs finite bounds, since a .nl file can switch it off only by a binary variable times them");
        }
        return add(new Column(nameOf(j, role), 0, 1, isOn ? 1 : 0, 0, 0));
    }

    private int add(Column column) {
        columns.add(column);
        return variables.size() + columns.size() - 1;
    }

    private void addRow(int j, double lower, double upper, Map<Integer, Double> terms) {
        rows.add(new Row(nameOf(j, "link" + rows.size()), lower, upper, new TreeMap<>(terms)));
    }

    private String nameOf(int j, String role) {
        return variables.names.get(j) + "." + role;
    }
}
