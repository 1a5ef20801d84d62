package io.sqp4j.model.ampl;

import static io.sqp4j.model.ampl.Outline.readLine;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.model.graph.SizeLimits;
import java.nio.ByteOrder;
import java.util.BitSet;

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

    final BitSet integers = new BitSet();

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
        readLine(text, 2, "the number of nonlinear functions");
        readLine(text, 2, "the number of network constraints");
        int[] nonlinear = readLine(text, 2, "the number of nonlinear variables");

        int[] features = readLine(text, 2, "the number of network variables or imported functions");
        arithmetic = features[2];
        wantsSuffixes = (features[3] & 1) != 0;
        if (outline.form != TEXT && arithmetic > BIG_ENDIAN) {
            throw text.error("the numbers are not in IEEE format; write the file as text instead");
        }
        int[] counts = readLine(text, 2, "the number of integer variables");
        findIntegers(text, nonlinear, counts, reading.get(Option.RELAX_INTEGERS));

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

    /**
     * The variables come in four groups: nonlinear in both the constraints and the objectives, in the constraints alone, in the
     * objectives alone, and linear. The integers are the last of each. A relaxation needs no more than to know of some.
     */
    private void findIntegers(TextTokens text, int[] nonlinear, int[] counts, boolean isRelaxed)
            throws NlFormatException {
        int[] ends = {Math.max(0, nonlinear[2]), nonlinear[0], Math.max(nonlinear[0], nonlinear[1]), variables};
        long[] sizes = {counts[2], counts[3], counts[4], (long) counts[0] + counts[1]};
        for (int group = 0; group < ends.length; group++) {
            int room = Math.min(ends[group], variables) - (group == 0 ? 0 : ends[group - 1]);
            if (sizes[group] <= 0) {
                continue;
            }
            if (sizes[group] <= room && ends[group] <= variables) {
                integers.set(ends[group] - (int) sizes[group], ends[group]);
            } else if (isRelaxed) {
                integers.set(0, variables);
            } else {
                throw text.error("the header claims " + plural(sizes[group], "integer variable") + " among "
                        + Math.max(0, room) + (group == ends.length - 1 ? " linear" : " nonlinear") + " ones");
            }
        }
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
