package io.sqp4j;

import io.sqp4j.spi.support.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The values that an option allows, and their spelling. */
interface ValueType<T> {
    /** Returns the allowed values, in words. */
    String rule();

    /** Returns typed text without what does not matter: the spaces and quotes around it, and as a rule its case. */
    default String normalize(String typed) {
        return Spelling.plain(typed);
    }

    /** Returns the value that normalised text spells, or null if it spells none that is allowed. */
    @Nullable
    T parse(String text);

    /** Returns a value given in code as it is stored, or null if it is not allowed. */
    default @Nullable T check(T value) {
        return value;
    }

    /** Returns advice on text that {@link #parse} refused, to end a message with; empty if the rule says it all. */
    default String advice(String text) {
        return "";
    }

    static String spell(Object value) {
        if (value instanceof String text) {
            return text;
        }
        return value instanceof Enum<?> choice
                ? choice.name().toLowerCase(Locale.ROOT).replace('_', '-')
                : value.toString().toLowerCase(Locale.ROOT);
    }

    static ValueType<String> name(String rule) {
        return new Name(rule);
    }

    static ValueType<String> path(String rule) {
        return new FilePath(rule);
    }

    static <T> ValueType<T> choice(T[] values) {
        return new Choice<>(List.of(values));
    }

    static ValueType<Boolean> flag() {
        return new Flag();
    }

    static ValueType<Integer> wholeNumber(int least) {
        return new WholeNumber(least);
    }

    static ValueType<Double> fraction() {
        return positiveUpTo(Math.nextDown(1.0), "a number above 0 and below 1");
    }

    static ValueType<Double> positiveOrInfinite() {
        return positiveUpTo(Double.POSITIVE_INFINITY, "a number above 0, or infinity");
    }

    static ValueType<Double> positiveUpTo(double most, String rule) {
        return new PositiveNumber(most, rule);
    }

    static ValueType<Double> finiteFromZero() {
        return new FromZero("a finite number from 0");
    }

    /** One word, from a set that is known only at run time. */
    record Name(String rule) implements ValueType<String> {
        private static final String LETTERS = "abcdefghijklmnopqrstuvwxyz0123456789-_";

        @Override
        public @Nullable String parse(String text) {
            for (int i = 0; i < text.length(); i++) {
                if (LETTERS.indexOf(text.charAt(i)) < 0) {
                    return null;
                }
            }
            return text.isEmpty() ? null : text;
        }

        @Override
        public @Nullable String check(String value) {
            return parse(Spelling.plain(value));
        }
    }

    /** The path of a file, which keeps its letter case. */
    record FilePath(String rule) implements ValueType<String> {
        @Override
        public String normalize(String typed) {
            return Spelling.unwrapped(typed);
        }

        @Override
        public @Nullable String parse(String text) {
            return text.isEmpty() || text.chars().anyMatch(Character::isISOControl) ? null : text;
        }

        @Override
        public @Nullable String check(String value) {
            return parse(normalize(value));
        }
    }

    /** One of a fixed list. */
    record Choice<T>(List<T> values) implements ValueType<T> {
        @Override
        public String rule() {
            return String.join(", ", names());
        }

        @Override
        public @Nullable T parse(String text) {
            int index = names().indexOf(text.replace('_', '-'));
            return index < 0 ? null : values.get(index);
        }

        @Override
        public String advice(String text) {
            String nearest = text.isEmpty() ? "" : Spelling.nearest(text, names());
            return nearest.isEmpty() ? "" : "; the nearest is " + nearest;
        }

        private List<String> names() {
            List<String> names = new ArrayList<>();
            for (T value : values) {
                names.add(spell(value));
            }
            return names;
        }
    }

    /** True or false, in the spellings of shells and modelling tools too. */
    record Flag() implements ValueType<Boolean> {
        @Override
        public String rule() {
            return "false, true";
        }

        @Override
        public @Nullable Boolean parse(String text) {
            return switch (text) {
                case "true", "yes", "on", "1" -> Boolean.TRUE;
                case "false", "no", "off", "0" -> Boolean.FALSE;
                default -> null;
            };
        }
    }

    /** A count. Modelling tools write these as 1e4 or 100.0, so any spelling of a whole value is allowed. */
    record WholeNumber(int least) implements ValueType<Integer> {
        @Override
        public String rule() {
            return "a whole number from " + least + " to " + Integer.MAX_VALUE;
        }

        @Override
        public @Nullable Integer parse(String text) {
            double value = NumberText.parse(text);
            return value == (int) value && !NumberText.mayGroupThousands(text) ? check((int) value) : null;
        }

        @Override
        public @Nullable Integer check(Integer value) {
            return value >= least ? value : null;
        }

        @Override
        public String advice(String text) {
            return NumberText.mayGroupThousands(text)
                    ? "; the point is ambiguous, so write the digits without separators"
                    : NumberText.advice(text);
        }
    }

    /** A real number in (0, most]. */
    record PositiveNumber(double most, String rule) implements ValueType<Double> {
        @Override
        public @Nullable Double parse(String text) {
            return check(NumberText.parse(text));
        }

        @Override
        public @Nullable Double check(Double value) {
            return value > 0 && value <= most ? value : null;
        }

        @Override
        public String advice(String text) {
            return NumberText.advice(text);
        }
    }

    record FromZero(String rule) implements ValueType<Double> {
        @Override
        public @Nullable Double parse(String text) {
            return check(NumberText.parse(text));
        }

        @Override
        public @Nullable Double check(Double value) {
            return value >= 0 && value < Double.POSITIVE_INFINITY ? value : null;
        }

        @Override
        public String advice(String text) {
            return NumberText.advice(text);
        }
    }
}
