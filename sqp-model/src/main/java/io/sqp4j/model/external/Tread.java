package io.sqp4j.model.external;

/**
 * Where a flat stretch of a function ends. Rounded output ends in a jump on both sides, and has a slope that longer
 * steps show. A function that is truly constant here, such as max(0, x)² below 0, leaves its value gradually or on one
 * side only.
 *
 * @param reach how far the stretch is known to go
 * @param jump the size of the step at its end, or 0 if the function is truly constant
 * @param isEndless whether no other value was found at all
 */
record Tread(double reach, double jump, boolean isEndless) {
    /** Crosses twenty orders of magnitude in ten steps. */
    private static final double GROWTH = 100;

    /** Narrows a bracket of one growth to a tenth of the flat stretch, which holds one step of a staircase at most. */
    private static final int HALVINGS_TO_ONE_STEP = 10;

    /** A gradual end passes for a jump only if it lies within 1e-4 of the bracket's inner end. */
    private static final int HALVINGS_TO_CONFIRM = 14;

    /** A blend of staircases may have a few steps close together. A gradual end halves for ever. */
    private static final int MOST_FALLS = 2;

    /** Follows a line that is flat over one length, up to another. */
    static Tread find(Line line, double flat, double longest) {
        boolean[] isOpen = {true, true};
        double reach = flat;
        for (; reach < longest && (isOpen[0] || isOpen[1]); reach *= GROWTH) {
            for (int side = 0; side < 2; side++) {
                double offset = side == 0 ? reach : -reach;
                double rise = isOpen[side] ? line.rise(GROWTH * offset) : 0;
                if (!Double.isFinite(rise)) {
                    isOpen[side] = false;
                    rise = bisect(line, new double[] {offset, GROWTH * offset}, rise, HALVINGS_TO_ONE_STEP);
                }
                if (rise != 0 && Double.isFinite(rise)) {
                    return endingAfter(line, offset, longest);
                }
            }
        }
        return new Tread(reach, 0, true);
    }

    private static Tread endingAfter(Line line, double offset, double longest) {
        double[] bracket = {offset, GROWTH * offset};
        double coarse = Math.abs(bisect(line, bracket, line.rise(bracket[1]), HALVINGS_TO_ONE_STEP));
        double fine = coarse;
        int falls = 0;
        int steady = 0;
        while (steady < HALVINGS_TO_CONFIRM && falls <= MOST_FALLS) {
            fine = Math.abs(bisect(line, bracket, fine, 1));
            boolean hasFallen = !(fine > coarse / 2);
            coarse = hasFallen ? fine : coarse;
            falls += hasFallen ? 1 : 0;
            steady = hasFallen ? 0 : steady + 1;
        }
        boolean isStair = falls <= MOST_FALLS && endsTowards(line, -offset, longest);
        return new Tread(Math.abs(bracket[0]), isStair ? fine : 0, false);
    }

    private static boolean endsTowards(Line line, double offset, double longest) {
        for (double far = GROWTH * offset; Math.abs(far) < longest; far *= GROWTH) {
            if (line.rise(far) != 0) {
                return true;
            }
        }
        return false;
    }

    /** Narrows a bracket whose first offset is on the flat stretch, and returns the rise at its second. */
    private static double bisect(Line line, double[] bracket, double outerRise, int halvings) {
        double outer = outerRise;
        for (int k = 0; k < halvings; k++) {
            double middle = (bracket[0] + bracket[1]) / 2;
            double rise = line.rise(middle);
            bracket[rise == 0 ? 0 : 1] = middle;
            outer = rise == 0 ? outer : rise;
        }
        return outer;
    }
}
