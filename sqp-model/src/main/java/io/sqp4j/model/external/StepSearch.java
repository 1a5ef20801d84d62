package io.sqp4j.model.external;

import org.jspecify.annotations.Nullable;

/**
 * Finds the step of the differences in one argument, and remembers it for the next point.
 *
 * <p>The error of a difference is least where truncation and noise are alike, so a step is right when the {@link
 * Stencil#residual} is a modest multiple of the noise. A residual that is greater is either truncation, which falls
 * with the cube of the step, or noise that was not known, which does not fall at all. Shortening the step tells which.
 * The size of the argument matters only in that a step must be representable beside it.
 */
final class StepSearch {
    /** Times the typical size: about the cube root of the precision, which is right for a clean function of that scale. */
    static final double FIRST_STEP = 1e-5;

    /** Times the typical size: the range of units that the search covers. */
    private static final double SHORTEST = 1e-25;

    private static final double LONGEST = 1e15;

    /** The offsets of a shorter stencil would round to numbers with a simple ratio. */
    private static final double FEWEST_ULPS = 13;

    /** Over fewer ulps than this, the steps of a staircase line up by chance too often to trust one stencil. */
    private static final double FEW_ULPS = 1e5;

    /** Truncation falls by 32³ in one such shortening and a kink by 32, which chance does not do to noise. */
    private static final double SHORTENING = 32;

    /** A residual that falls by less than this in a shortening may be noise. */
    private static final double SLIGHT_FALL = 8;

    /** The relative error of a slope that is not worth more calls. */
    private static final double PRECISE = 1e-9;

    /** The relative residual that will do if it is truncation, since the slope's error is about its square. */
    private static final double PRECISE_IF_SMOOTH = 1e-6;

    /** A stencil whose quadratic term is more than this part of its linear one is close to a stationary point. */
    private static final double STATIONARY = 0.01;

    /** In multiples of the noise: a quadratic term that is known this well needs no longer step. */
    private static final double CLEAR_CURVATURE = 1e5;

    /** In multiples of the noise: a rise that will do for a straight line, once the step has the typical size. */
    private static final double CLEAR_RISE = 1e4;

    /** In multiples of the noise: a residual that chance hardly reaches. */
    private static final double BEYOND_NOISE = 6;

    /** In multiples of the noise: the residual at which five points begin to lose more to truncation than to noise. */
    private static final double MOST_RESIDUAL = 50;

    /** A variation of this many times the residual and the noise shows the shape of the function. */
    private static final double TREND = 10;

    /** Wiggles this small beside the value are noise, even if they are smooth when seen closely. */
    private static final double NEGLIGIBLE = 1e-7;

    /** Samples this many times the point's value have lost the digits that would show a feature near the point. */
    private static final double DWARFING = 1e10;

    /** A step's growth while nothing but noise is seen, and then, so as not to leap over a feature. */
    private static final double BLIND_GROWTH = 16;

    private static final double GROWTH = 4;

    /** The error is flat near its minimum, so lengths within this ratio are equally good. */
    private static final double SAME_LENGTH = 1.6;

    /** What was learnt of the curvature and the noise holds until they or the values change by this factor. */
    private static final double DRIFT = 4;

    /** A clean function's noise, in roundings of its value. */
    private static final double CLEAN = 1e3;

    /** Output with a fixed number of digits has steps this much greater beyond a power of ten. */
    private static final double NEXT_DIGIT = 10;

    /** Second differences of a clean function are best at ε^(1/4), which is this many times ε^(1/3). */
    private static final double MOST_WIDENING = 20;

    /** In multiples of the noise: the variation and the quadratic term of a clean function over that best length. */
    private static final double AMPLE_VARIATION = 5e11;

    private static final double AMPLE_CURVATURE = 1e8;

    /** A blend's staircases have all taken a step within this many times the length that showed the first. */
    private static final double LONGEST_LEAP = 1e3;

    private final double size;
    private final double declaredNoise;
    private final int valueCount;

    /** The standard deviation of the values, or 0 if none was found beyond what is declared and round-off. */
    private double measuredNoise;

    /** The size of the values where the noise was measured, since rounding to some digits follows it. */
    private double measuredMagnitude;

    /** The last stencil that was checked in full. */
    private @Nullable Stencil last;

    /** How far the function was last seen to be constant, if the argument had no effect; otherwise 0. */
    private double constantReach;

    /** The value at which the function was last found to be truly constant; otherwise NaN. */
    private double plateau = Double.NaN;

    /** Starts from a typical size of the argument, a standard deviation of the values, which may be 0, and their number. */
    StepSearch(double size, double declaredNoise, int valueCount) {
        this.valueCount = valueCount;
        this.size = size;
        this.declaredNoise = declaredNoise;
    }

    /** Returns the stencil for a slope. It is undefined if the function is so on both sides. */
    Stencil forSlope(Line line) {
        Stencil found = null;
        if (last != null && last.isDefined() && last.length >= shortest(line)) {
            Stencil pair = Stencil.pair(line, last.length);
            if (isStillGood(line, pair, last)) {
                return pair;
            }
            found = resume(line, pair.completed(line), last);
        }
        if (found == null) {
            measuredNoise = 0;
            constantReach = 0;
            plateau = Double.NaN;
            found = search(line);
            measuredMagnitude = found.magnitude();
        }
        last = found;
        return found;
    }

    /** Returns the stencil for a curvature, given that for the slope. It is wider, as it divides by the step twice. */
    Stencil forCurvature(Line line, Stencil narrow) {
        if (narrow.isFlat() || !narrow.isDefined()) {
            return narrow;
        }
        double error = Math.max(noise(narrow), last == null ? 0 : last.residual);
        // With a relative error η the best lengths are η^(1/3) and η^(1/4), and the ratio below is η^(-2/3).
        double widening = Math.min(Math.pow(narrow.variation / error, 1.0 / 8), MOST_WIDENING);
        // A step that is merely good enough for a clean function's slope may be far short of the best.
        double noise = noise(narrow);
        double ample = Math.min(
                AMPLE_VARIATION * noise / narrow.variation,
                Math.sqrt(AMPLE_CURVATURE * noise / Math.max(Math.abs(narrow.quadraticPart()), noise)));
        if (noise <= CLEAN * narrow.roundOff && ample > GROWTH * widening) {
            Stencil wide = Stencil.of(line, ample * narrow.length);
            if (wide.isDefined() && wide.residual < PRECISE_IF_SMOOTH * wide.variation) {
                return wide;
            }
        }
        Stencil wide = Stencil.of(line, Math.max(1, widening) * narrow.length);
        boolean isSmooth = wide.residual <= BEYOND_NOISE * error * Math.pow(widening, 4) && hasTrend(wide);
        return wide.isDefined() && isSmooth ? wide : narrow;
    }

    /** The cheap check: two samples will do for a clean function that bends as it did when the step was chosen. */
    private boolean isStillGood(Line line, Stencil pair, Stencil checked) {
        if (pair.isFlat()) {
            return constantReach > 0
                    ? isConstant(line.rise(constantReach)) && isConstant(line.rise(-constantReach))
                    : line.value() == plateau;
        }
        double noise = noise(pair);
        boolean isPrecise = noise <= PRECISE * pair.variation;
        boolean isAsClean = noise <= CLEAN * pair.roundOff
                && pair.roundOff <= DRIFT * checked.roundOff
                && pair.variation >= CLEAR_CURVATURE * noise;
        double now = Math.abs(pair.quadraticPart()) + BEYOND_NOISE * noise;
        double before = Math.abs(checked.quadraticPart()) + BEYOND_NOISE * noise;
        return pair.isDefined()
                && (isPrecise || isAsClean)
                && checked.residual < checked.variation / CLEAR_RISE
                && isNear(now, before);
    }

    /** Adjusts the last step to a new point, or returns null if what was learnt no longer fits. */
    private @Nullable Stencil resume(Line line, Stencil stencil, Stencil checked) {
        if (!stencil.isDefined()
                || stencil.isFlat()
                || (measuredNoise > 0 && !isNear(stencil.magnitude(), measuredMagnitude))) {
            return null;
        }
        if (isPrecise(stencil)) {
            return stencil;
        }
        if (wasFeature(line, stencil)) {
            return null;
        }
        Stencil found;
        if (isTooLong(stencil) || (stencil.side() != 0 && checked.side() == 0)) {
            Stencil shorter = Stencil.of(line, Math.max(stencil.length / GROWTH, shortest(line)));
            if (isTooLong(shorter)) {
                return null;
            }
            found = lengthen(line, shorter, stencil);
        } else if (!hasTrend(stencil) && !hasTrend(checked) && !checked.isFlat()) {
            return stencil;
        } else {
            found = lengthen(line, stencil, null);
        }
        return hasTrend(found) ? found : null;
    }

    /** A sharp feature, such as a steep sigmoid's, can pass for great noise. Once it has gone, a short step shows a clean slope. */
    private boolean wasFeature(Line line, Stencil stencil) {
        if (measuredNoise == 0 || (hasTrend(stencil) && measuredNoise < stencil.magnitude() / CLEAN)) {
            return false;
        }
        Stencil shorter = Stencil.of(line, Math.max(stencil.length / (SHORTENING * SHORTENING), shortest(line)));
        return shorter.residual < Math.min(measuredNoise, shorter.variation) / CLEAN;
    }

    /** Shortens the step until the residual is explained. At a kink it never is, and the first step stands. */
    private Stencil search(Line line) {
        Stencil stencil = probe(line, firstStep(line));
        Stencil best = stencil;
        Stencil longer = null;
        boolean mayBeNoise = true;
        while (!stencil.isOnTread()) {
            boolean isLast = stencil.length / SHORTENING < shortest(line);
            if (longer != null && linesUpByChance(line, stencil, longer)) {
                return climbIfNoisy(line, longer);
            }
            if (stencil.isDefined() && !dwarfsItsPoint(line, stencil)) {
                if (isPrecise(stencil) || (longer != null && isSmallTruncation(stencil, longer))) {
                    return stencil;
                }
                if (!isTooLong(stencil)) {
                    return climb(line, stencil, longer);
                }
                if (longer != null
                        && longer.isDefined()
                        && (isLast || (mayBeNoise && looksLikeNoise(line, stencil, longer)))
                        && measureNoise(line, stencil, longer)) {
                    Stencil found = climb(line, longer, null);
                    if (isLast || hasTrend(found)) {
                        return found;
                    }
                    // No shape emerged from the wiggles, so they may be the function itself, in tiny units.
                    measuredNoise = 0;
                    mayBeNoise = false;
                }
            }
            double gain = (best.residual / best.variation) / (stencil.residual / stencil.variation);
            if (!best.isDefined() || gain > SHORTENING / 2) {
                best = stencil;
            }
            if (isLast) {
                return climbIfNoisy(line, best);
            }
            longer = stencil;
            stencil = probe(line, stencil.length / SHORTENING);
        }
        return beyondTread(line, stencil);
    }

    /** No truncation falls faster than the fourth power, so a small residual that does was that of a staircase. */
    private boolean linesUpByChance(Line line, Stencil stencil, Stencil longer) {
        double explained = Math.pow(SHORTENING, 4) * Math.max(stencil.residual, BEYOND_NOISE * noise(stencil));
        return stencil.length < FEW_ULPS * Math.ulp(line.x())
                && longer.residual > explained
                && longer.residual < longer.variation / MOST_RESIDUAL;
    }

    /** Takes a stencil, and a second one if it looks clean over so few ulps that this may be chance. */
    private static Stencil probe(Line line, double length) {
        Stencil stencil = Stencil.of(line, length);
        if (length < FEW_ULPS * Math.ulp(line.x())
                && !stencil.isFlat()
                && stencil.residual <= CLEAN * stencil.roundOff) {
            Stencil second = Stencil.of(line, SAME_LENGTH * length);
            return second.residual > MOST_RESIDUAL * second.roundOff ? second : stencil;
        }
        return stencil;
    }

    /** Goes on from a stencil on a tread. The steps of a staircase are noise, uniform over one jump, in each value of a blend. */
    private Stencil beyondTread(Line line, Stencil onTread) {
        Tread tread = Tread.find(line, onTread.length, longest(line));
        if (tread.jump() == 0) {
            constantReach = tread.isEndless() ? tread.reach() : 0;
            plateau = line.value();
            return onTread.flattened(line);
        }
        Stencil first = Stencil.of(line, 2 * tread.reach());
        if (!first.isDefined()) {
            return onTread;
        }
        double noise = tread.jump() * Math.sqrt(valueCount / 12.0);
        for (double guess : new double[] {noise, NEXT_DIGIT * noise}) {
            measuredNoise = guess;
            Stencil found = climb(line, first, null);
            if (hasTrend(found)) {
                return found;
            }
        }
        measuredNoise = noise;
        return first;
    }

    /** A small residual that no step explains is noise too, such as that of rounding to some digits around a zero. */
    private Stencil climbIfNoisy(Line line, Stencil stencil) {
        if (!(stencil.residual < stencil.variation / MOST_RESIDUAL)) {
            return stencil;
        }
        measuredNoise = stencil.residual;
        return climb(line, stencil, null);
    }

    /** Lengthens a step, and goes on for as long as what stopped that proves to be more noise than was known. */
    private Stencil climb(Line line, Stencil from, @Nullable Stencil tooLong) {
        Stencil found = lengthen(line, from, tooLong);
        while (!isAmple(line, found) && found.length < longest(line)) {
            Stencil longer = Stencil.of(line, GROWTH * found.length);
            boolean isNoise = showsOnlyNoise(longer, found, GROWTH);
            // The noise of a blend of staircases goes on growing until each of them has taken a step.
            boolean mayGrow = valueCount > 1 && measuredNoise > 0 && found.variation < CLEAN * noise(found);
            for (double leap = SHORTENING; !isNoise && mayGrow && leap < LONGEST_LEAP; leap *= GROWTH) {
                longer = Stencil.of(line, leap * found.length);
                isNoise = showsOnlyNoise(longer, found, SHORTENING);
            }
            if (!isNoise) {
                break;
            }
            measuredNoise = Math.max(measuredNoise, Math.max(found.residual, longer.residual) / 2);
            found = lengthen(line, longer, null);
        }
        return found;
    }

    /** Truncation would have grown by the cube. */
    private boolean showsOnlyNoise(Stencil longer, Stencil shorter, double growth) {
        return longer.residual < growth * allowedResidual(shorter)
                && longer.side() == shorter.side()
                && longer.variation > MOST_RESIDUAL * longer.residual;
    }

    /** Lengthens a step until truncation shows, staying below one that is known to be too long. */
    private Stencil lengthen(Line line, Stencil from, @Nullable Stencil tooLong) {
        Stencil good = from;
        double limit = tooLong == null ? Double.POSITIVE_INFINITY : tooLong.length;
        while (!isLongEnough(line, good) && good.length < longest(line) && limit > SAME_LENGTH * good.length) {
            double growth = good.variation < BEYOND_NOISE / 2 * noise(good) ? BLIND_GROWTH : GROWTH;
            Stencil next = Stencil.of(line, good.length * Math.min(growth, Math.sqrt(limit / good.length)));
            // One-sided samples magnify noise, and have a singularity close behind them.
            boolean losesSide = next.side() != good.side() && good.variation > TREND * TREND * noise(good);
            if (losesSide || (isTooLong(next) && !isPrecise(next))) {
                limit = next.length;
            } else {
                good = next;
            }
        }
        return good;
    }

    /** Noise is everywhere, so it shows beside the stencil too. A kink or a narrow peak at the point does not. */
    private boolean measureNoise(Line line, Stencil stencil, Stencil longer) {
        double offset = GROWTH * Stencil.SPREAD * stencil.length * (longer.side() < 0 ? -1 : 1);
        double near = Stencil.of(line.movedBy(offset), SAME_LENGTH * stencil.length).residual;
        double far = Stencil.of(line.movedBy(2 * offset), Stencil.SPREAD * stencil.length).residual;
        double beside = Math.hypot(near, far);
        double here = Math.hypot(stencil.residual, longer.residual);
        if (!Double.isFinite(beside) || beside < here / SHORTENING) {
            return false;
        }
        // The root mean square of the four residuals.
        measuredNoise = Math.hypot(beside, here) / 2;
        return true;
    }

    private static boolean looksLikeNoise(Line line, Stencil stencil, Stencil longer) {
        return stencil.residual > longer.residual / SLIGHT_FALL
                && (longer.variation < TREND * longer.residual
                        || longer.residual < NEGLIGIBLE * Math.abs(line.value()));
    }

    /** Near a stationary point no step makes the slope precise. Noise in proportion to the value falls by a square. */
    private static boolean isSmallTruncation(Stencil stencil, Stencil longer) {
        double fall = longer.residual / stencil.residual;
        double cube = Math.pow(longer.length / stencil.length, 3);
        return stencil.residual <= PRECISE_IF_SMOOTH * stencil.variation
                && Math.abs(stencil.quadraticPart()) > STATIONARY * Math.abs(stencil.linearPart())
                && fall > cube / 2
                && fall < cube * 2;
    }

    private static boolean dwarfsItsPoint(Line line, Stencil stencil) {
        double bend = Math.abs(stencil.quadraticPart());
        return line.value() != 0 && bend > DWARFING * Math.abs(line.value()) && bend > Math.abs(stencil.linearPart());
    }

    private boolean isPrecise(Stencil stencil) {
        return stencil.isDefined()
                && Math.max(stencil.residual, noise(stencil)) < PRECISE * Math.abs(stencil.linearPart());
    }

    private boolean isTooLong(Stencil stencil) {
        return !stencil.isDefined() || stencil.residual > allowedResidual(stencil);
    }

    private boolean isLongEnough(Line line, Stencil stencil) {
        return isAmple(line, stencil)
                || stencil.residual > Math.max(BEYOND_NOISE * noise(stencil), allowedResidual(stencil) / GROWTH);
    }

    /** A line or a parabola never shows truncation, and needs another reason to stop. */
    private boolean isAmple(Line line, Stencil stencil) {
        double noise = noise(stencil);
        return isPrecise(stencil)
                || Math.abs(stencil.quadraticPart()) > CLEAR_CURVATURE * noise
                || (stencil.length >= size && stencil.variation > Math.max(Math.abs(line.value()), CLEAR_RISE * noise));
    }

    /** A weak signal allows less, or a step could span all of it. */
    private double allowedResidual(Stencil stencil) {
        double noise = noise(stencil);
        return Math.max(BEYOND_NOISE * noise, Math.min(stencil.variation / TREND, MOST_RESIDUAL * noise));
    }

    private boolean hasTrend(Stencil stencil) {
        return stencil.variation >= TREND * Math.max(stencil.residual, noise(stencil)) && !stencil.isFlat();
    }

    private double noise(Stencil stencil) {
        return Math.max(stencil.roundOff, Math.max(declaredNoise, measuredNoise));
    }

    private double firstStep(Line line) {
        return Math.max(FIRST_STEP * size, SHORTENING * shortest(line));
    }

    private double shortest(Line line) {
        return Math.max(SHORTEST * size, FEWEST_ULPS * Math.ulp(line.x()));
    }

    private double longest(Line line) {
        return Math.min(LONGEST * Math.max(size, Math.ulp(line.x())), Double.MAX_VALUE);
    }

    private static boolean isConstant(double rise) {
        return rise == 0 || !Double.isFinite(rise);
    }

    private static boolean isNear(double a, double b) {
        return a <= DRIFT * b && b <= DRIFT * a;
    }
}
