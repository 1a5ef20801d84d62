package io.sqp4j.model.ampl;

import io.sqp4j.model.Bound;
import io.sqp4j.model.Conflict;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Writes a conflict as AMPL's suffix {@code iis}, with the table that gives its numbers their names. */
final class ConflictSuffix {
    private static final String NAME = "iis";

    /** The names and the numbers are those that AMPL's solvers share. */
    private static final List<String> TABLE = List.of(
            "0\tnon\tnot in the conflict",
            "1\tlow\tits lower bound is in the conflict",
            "2\tfix\tits fixed value is in the conflict",
            "3\tupp\tits upper bound is in the conflict",
            "4\tmem\tin the conflict",
            "5\tpmem\tperhaps needed in the conflict",
            "6\tplow\tits lower bound is perhaps needed",
            "7\tpupp\tits upper bound is perhaps needed");

    private static final int LOWER = 1;
    private static final int FIXED = 2;
    private static final int UPPER = 3;
    private static final int MEMBER = 4;
    private static final int POSSIBLE_MEMBER = 5;
    private static final int POSSIBLE_LOWER = 6;
    private static final int POSSIBLE_UPPER = 7;

    private ConflictSuffix() {}

    /** The suffix cannot set the definitions apart, and the members may need them, so they are possible members. */
    static void write(Conflict conflict, Writer out) throws IOException {
        Map<Integer, Integer> variables = new TreeMap<>();
        Map<Integer, Integer> constraints = new TreeMap<>();
        for (Bound member : conflict.members()) {
            (member.isConstraint() ? constraints : variables)
                    .merge(member.index(), codeOf(member, conflict.isIrreducible()), (first, second) -> MEMBER);
        }
        conflict.definitions().forEach(row -> constraints.put(row.index(), POSSIBLE_MEMBER));
        write(Suffixes.ON_VARIABLES, variables, out);
        write(Suffixes.ON_CONSTRAINTS, constraints, out);
    }

    private static int codeOf(Bound member, boolean isNeeded) {
        if (member.isConstraint()) {
            return isNeeded ? MEMBER : POSSIBLE_MEMBER;
        }
        return switch (member.side()) {
            case LOWER -> isNeeded ? LOWER : POSSIBLE_LOWER;
            case UPPER -> isNeeded ? UPPER : POSSIBLE_UPPER;
            case BOTH -> isNeeded ? FIXED : POSSIBLE_MEMBER;
        };
    }

    private static void write(int owner, Map<Integer, Integer> codes, Writer out) throws IOException {
        if (codes.isEmpty()) {
            return;
        }
        String table = String.join("\n", TABLE) + "\n";
        out.write("suffix " + owner + " " + codes.size() + " " + (NAME.length() + 1) + " " + table.length() + " "
                + TABLE.size() + "\n" + NAME + "\n" + table);
        for (Map.Entry<Integer, Integer> entry : codes.entrySet()) {
            out.write(entry.getKey() + " " + entry.getValue() + "\n");
        }
    }
}
