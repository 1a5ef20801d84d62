package io.sqp4j.model.ampl;

import static io.sqp4j.model.ampl.Outline.readLine;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.model.graph.SizeLimits;
import java.nio.ByteOrder;

/** The ten lines of text that open a .nl file of any form. Reading it refuses what cannot be solved. */
final class Header {
    /** In the sixth line: 0 is unstated, 1 little-endian IEEE, 2 big-endian IEEE. */
    private static final int BIG_ENDIAN = 2;

    /** The letter that opens a text file. The binary forms have b, z and h; see {@link BinaryTokens}. */
    private static final char TEXT = 'g';

    final Outline outline;
    final int variables;
    final int constraints;
    final int objectives;
    final int jacobianEntries;
    final int gradientEntries;
    final int definedVariables;

    /** The index of the objective that is used, or -1 for none. */
    final int objective;

    /** Whether the file's writer reads what follows the values in a .sol file: the result code and suffixes. */
    final boolean wantsSuffixes;

    private final int arithmetic;

    Header(TextTokens text, Options reading) throws NlFormatException {
        outline = new Outline(text);
        variables = outline.variables;
        constraints = outline.constraints;
        objectives = outline.objectives;
        checkSize(text, (long) variables + constraints + objectives, "variables, constraints and objectives");
        refuse(text, outline.logicalConstraints, "logical constraint");
        objective = reading.get(Option.OBJECTIVE_NUMBER) - 1;
        if (objective >= Math.max(1, objectives)) {
            throw text.error("objective number " + (objective + 1) + " was asked for, but the model has "
                    + plural(objectives, "objective"));
        }
        refuse(text, readLine(text, 2, "the number of nonlinear functions")[2], "complementarity constraint");
        readLine(text, 2, "the number of network constraints");
        readLine(text, 2, "the number of nonlinear variables");

        int[] features = readLine(text, 2, "the number of network variables or imported functions");
        arithmetic = features[2];
        wantsSuffixes = (features[3] & 1) != 0;
        if (outline.form != TEXT && arithmetic > BIG_ENDIAN) {
            throw text.error("the numbers are not in IEEE format; write the file as text instead");
        }
        long integers = total(readLine(text, 2, "the number of integer variables"));
        if (integers > 0 && !reading.get(Option.RELAX_INTEGERS)) {
            throw text.error("the model has " + plural(integers, "integer variable")
                    + ", and only continuous ones are supported; set relax-integers=true to solve the relaxation");
        }

        int[] entries = readLine(text, 2, "the number of nonzeros");
        jacobianEntries = entries[0];
        gradientEntries = entries[1];
        checkLength(text, (long) jacobianEntries + gradientEntries, "nonzeros");
        readLine(text, 2, "the length of the longest name");
        long defined = total(readLine(text, 3, "the number of defined variables"));
        checkSize(text, defined, "defined variables");
        definedVariables = (int) defined;
    }

    /** Returns the tokens that follow the header. */
    Tokens body(TextTokens text) {
        if (outline.form == TEXT) {
            return text;
        }
        text.enterNextLine();
        return new BinaryTokens(
                text, outline.form, arithmetic == BIG_ENDIAN ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    }

    private static long total(int[] counts) {
        long total = 0;
        for (int count : counts) {
            total += Math.max(0, count);
        }
        return total;
    }

    private static void checkSize(TextTokens text, long count, String what) throws NlFormatException {
        checkLength(text, count, what);
        if (count > SizeLimits.ENTRIES) {
            throw text.error("the header claims " + count + " " + what + ", but the limit for this heap is "
                    + SizeLimits.ENTRIES + "; raise -Xmx");
        }
    }

    private static void checkLength(TextTokens text, long count, String what) throws NlFormatException {
        if (count > text.bytes.length) {
            throw text.error("the header claims " + count + " " + what + ", but the limit for a file of "
                    + text.bytes.length + " bytes is one a byte; the header is wrong or the file is cut off");
        }
    }

    private static void refuse(TextTokens text, int count, String what) throws NlFormatException {
        if (count > 0) {
            throw text.error("the model has " + plural(count, what) + ", and these are not supported");
        }
    }

    private static String plural(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }
}
