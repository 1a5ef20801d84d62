package io.sqp4j.model.ampl;

import java.util.Locale;

/** The first two lines of a .nl file. They hold all that a .sol file repeats, so even a refused model can be answered. */
final class Outline {
    private static final int MOST_OPTIONS = 9;

    /** As the second option, says that a tolerance follows the options, here and in the .sol file. */
    static final int TOLERANCE_FOLLOWS = 3;

    /** No line has more numbers that we use. */
    private static final int LINE_WIDTH = 6;

    final char form;
    final int[] options;
    final double boundTolerance;
    final int variables;
    final int constraints;
    final int objectives;
    final int logicalConstraints;

    Outline(TextTokens text) throws NlFormatException {
        form = readForm(text);
        options = new int[text.hasItem() ? text.index("the number of options", MOST_OPTIONS + 1) : 0];
        for (int k = 0; k < options.length && text.hasItem(); k++) {
            options[k] = text.integer("an option");
        }
        boundTolerance = hasBoundTolerance() && text.hasItem() ? text.finite("the bound tolerance") : 0;
        text.skipRestOfLine();

        int[] sizes = readLine(text, 3, "the number of variables, constraints or objectives");
        variables = sizes[0];
        constraints = sizes[1];
        objectives = sizes[2];
        logicalConstraints = sizes[5];
    }

    boolean hasBoundTolerance() {
        return options.length >= 2 && options[1] == TOLERANCE_FOLLOWS;
    }

    private static char readForm(TextTokens text) throws NlFormatException {
        if (text.atEnd()) {
            throw text.error("the file is empty");
        }
        char form = Character.toLowerCase(text.key("the header"));
        boolean optionsFollow = !text.hasItem() || Character.isDigit(text.bytes[text.position]);
        if ("gbzh".indexOf(form) >= 0 && optionsFollow) {
            return form;
        }
        text.position--;
        String word = text.name("the header");
        boolean isSource = text.file.toString().toLowerCase(Locale.ROOT).endsWith(".mod")
                || word.matches("var|param|set|model;?|minimize|maximize");
        throw text.error(
                isSource
                        ? "this is AMPL source (.mod), not a .nl file; translate it first: ampl -ogNAME NAME.mod"
                        : "this is not a .nl file, which starts with g, b, z or h and a number; it starts with \""
                                + word + "\"");
    }

    /** Reads a line of counts. Writers differ in how many they give, and those left out are 0. */
    static int[] readLine(TextTokens text, int required, String what) throws NlFormatException {
        int[] counts = new int[LINE_WIDTH];
        for (int k = 0; k < LINE_WIDTH && (k < required || text.hasItem()); k++) {
            counts[k] = text.integer(what);
            // Some writers give -1 for a count of ranges or equalities that they do not know.
            if (counts[k] < (k < required ? 0 : -1)) {
                throw text.error(what + " is negative: " + counts[k]);
            }
        }
        text.skipRestOfLine();
        return counts;
    }
}
