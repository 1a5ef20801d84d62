package io.sqp4j.model.store;

import io.sqp4j.Decision;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.spi.support.StatedDecisions;
import io.sqp4j.spi.support.StoredReader;
import io.sqp4j.spi.support.StoredWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The stored form of decisions: each one's kind, size, constraint and variables. */
public final class StoredDecisions {
    /** By their codes, which are fixed for good. */
    private static final List<Decision.Kind> KINDS = List.of(
            Decision.Kind.MULTIPLE,
            Decision.Kind.SEMICONTINUOUS,
            Decision.Kind.CARDINALITY,
            Decision.Kind.SOS2,
            Decision.Kind.COMPLEMENTARITY);

    private StoredDecisions() {}

    public static void write(StatedDecisions stated, StoredWriter out) {
        out.writeFlag(stated.isRelaxed());
        out.writeInt(stated.decisions().size());
        for (Decision decision : stated.decisions()) {
            out.writeByte(KINDS.indexOf(decision.kind()));
            out.writeDouble(decision.size());
            out.writeInt(decision.constraint());
            out.writeInts(decision.variables());
        }
    }

    /** Reads the decisions of a definition that has its variables and constraints. */
    public static StatedDecisions read(StoredReader in, Definition definition) throws IOException {
        boolean isRelaxed = in.readFlag();
        List<Decision> decisions = new ArrayList<>();
        for (int left = in.readCount(1); left > 0; left--) {
            Decision.Kind kind = KINDS.get(in.readCode(KINDS.size(), "a decision"));
            double size = in.readDouble();
            int row = in.readInt();
            int[] variables = in.readInts();
            boolean isSet = kind == Decision.Kind.CARDINALITY || kind == Decision.Kind.SOS2;
            in.require(
                    (isSet || variables.length == 1)
                            && row < definition.constraints.size()
                            && IntStream.of(variables).allMatch(j -> j < definition.variables.size()),
                    "a decision");
            decisions.add(
                    switch (kind) {
                        case MULTIPLE -> Decision.multipleOf(variables[0], size);
                        case SEMICONTINUOUS -> Decision.semicontinuous(variables[0], size);
                        case CARDINALITY -> Decision.atMostNonzero((int) size, variables);
                        case SOS2 -> Decision.sos2(variables);
                        case COMPLEMENTARITY -> Decision.complementary(row, variables[0]);
                    });
        }
        return new StatedDecisions(decisions, isRelaxed);
    }
}
