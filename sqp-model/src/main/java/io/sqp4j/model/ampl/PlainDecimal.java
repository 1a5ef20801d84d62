package io.sqp4j.model.ampl;

/**
 * Converts the decimals that fill a .nl file straight from its bytes. The JDK needs a string, and for 16 digits or more, long
 * arithmetic. This gives the same bits or gives up.
 */
final class PlainDecimal {
    /** The powers of ten that a double holds exactly. */
    private static final double[] POWERS = {
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22
    };

    /** Below this, one more digit cannot overflow. */
    private static final long MOST_BEFORE_DIGIT = 100_000_000_000_000_000L;

    /** Far more than the relative error of a correction, which has had two roundings. */
    private static final double DOUBT = 0x1p-40;

    private PlainDecimal() {}

    /** Returns the value of digits with at most one point among them, and perhaps a minus before; NaN for any other text. */
    static double parse(byte[] text, int from, int to) {
        boolean isNegative = text[from] == '-';
        int first = isNegative ? from + 1 : from;
        int point = -1;
        long digits = 0;
        for (int k = first; k < to; k++) {
            int digit = text[k] - '0';
            if (digit >= 0 && digit <= 9 && digits < MOST_BEFORE_DIGIT) {
                digits = 10 * digits + digit;
            } else if (text[k] == '.' && point < 0) {
                point = k;
            } else {
                return Double.NaN;
            }
        }
        int places = point < 0 ? 0 : to - 1 - point;
        if (to - first == (point < 0 ? 0 : 1) || places >= POWERS.length) {
            return Double.NaN;
        }
        double value = quotient(digits, POWERS[places]);
        return isNegative ? -value : value;
    }

    /** One division of exact operands rounds correctly (Clinger, 1990). Any other is corrected by its remainder, unless near a tie. */
    private static double quotient(long digits, double power) {
        double rounded = (double) digits;
        long lost = digits - (long) rounded;
        double quotient = rounded / power;
        if (lost == 0) {
            return quotient;
        }
        double correction = (Math.fma(-quotient, power, rounded) + (double) lost) / power;
        double corrected = quotient + correction * (1 - DOUBT);
        return corrected == quotient + correction * (1 + DOUBT) ? corrected : Double.NaN;
    }
}
