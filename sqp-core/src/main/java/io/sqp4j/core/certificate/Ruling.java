package io.sqp4j.core.certificate;

import io.sqp4j.Certificate;
import java.util.List;
import java.util.Locale;

/** What the {@link Certifier} has found. It keeps no reference to the problem. */
public record Ruling(Verdict verdict, double gap, List<Objection> objections) implements Certificate {
    private static final int MOST_LISTED = 20;

    /** One objection, in the user's units. */
    public record Fault(Objection.Kind kind, int index, String name, double amount, String detail)
            implements Objection {
        @Override
        public String toString() {
            String size = String.format(Locale.ROOT, "%.3g", amount);
            return switch (kind) {
                        case UNDEFINED -> "the problem is undefined";
                        case NOISE -> "noise, or the error of finite differences, exceeds the tolerance";
                        case BOUND -> "variable " + name + " is outside its bounds by " + size;
                        case VIOLATION -> "constraint " + name + " is violated by " + size;
                        case DESCENT -> "moving variable " + name + " improves the objective by about " + size;
                        case COMPLEMENTARITY ->
                            "constraint " + name + " is off the bound of its multiplier, which is worth " + size;
                    }
                    + detail;
        }
    }

    /** Returns the refusal of a point that could not be judged any further. */
    public static Ruling refusing(List<? extends Objection> faults) {
        return new Ruling(Verdict.REFUSED, Double.NaN, List.copyOf(worst(faults)));
    }

    public static Ruling undefined(String what) {
        return refusing(List.of(new Fault(Objection.Kind.UNDEFINED, -1, "", Double.NaN, ": " + what)));
    }

    /** Returns what is left of a ruling that has passed, if noise leaves it in doubt or even hides whether it holds. */
    Ruling limitedByNoise(boolean holds) {
        Fault fault = new Fault(Objection.Kind.NOISE, -1, "", Double.NaN, "");
        return new Ruling(holds ? Verdict.REDUCED_ACCURACY : Verdict.REFUSED, gap, List.of(fault));
    }

    boolean isLimitedByNoise() {
        return !objections.isEmpty() && objections.get(0).kind() == Objection.Kind.NOISE;
    }

    /** Returns whether a new scale could earn the point, or one near it, a better ruling. Differences may gain from it once. */
    public boolean mayImprove(boolean isFirst) {
        return verdict != Verdict.OPTIMAL && !Double.isNaN(gap) && (isFirst || !isLimitedByNoise());
    }

    /** Returns the better of two rulings on one point. Multipliers are only evidence, and any that prove it will do. */
    public Ruling orBetter(Ruling other) {
        int lead = verdict.compareTo(other.verdict);
        return lead < 0 || (lead == 0 && gap <= other.gap && !isLimitedByNoise()) ? this : other;
    }

    static <T extends Objection> List<T> worst(List<T> faults) {
        return faults.size() < 2
                ? faults
                : faults.stream()
                        .sorted((one, other) -> Double.compare(other.amount(), one.amount()))
                        .limit(MOST_LISTED)
                        .toList();
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder(
                switch (verdict) {
                    case OPTIMAL -> "The answer is optimal.";
                    case REDUCED_ACCURACY -> "The answer is a solution to reduced accuracy.";
                    case REFUSED -> "The answer is refused.";
                });
        for (Objection objection : objections) {
            text.append("\n  ").append(objection);
        }
        return text.toString();
    }
}
