package io.sqp4j;

import io.sqp4j.spi.support.Spelling;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectStreamException;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Values for some of the {@link Option}s. Immutable.
 *
 * <pre>{@code
 * Options options = Options.defaults().with(Option.TIME_LIMIT, 2.5).with("backend", "openblas");
 * }</pre>
 *
 * <p>An option that is set, even to its default, wins over the {@linkplain #configured() configuration}; one that is
 * not set gives way to it. Options are serialised as the keys and values that are set, in text, so that later releases
 * read them.
 */
public final class Options implements Serializable {
    private static final long serialVersionUID = 1;
    private static final Options DEFAULTS = new Options(new Object[Option.all().size()]);

    private final transient @Nullable Object[] values;

    private Options(@Nullable Object[] values) {
        this.values = values;
    }

    /** Returns the options with nothing set. */
    public static Options defaults() {
        return DEFAULTS;
    }

    /**
     * Returns the options that are set outside the code, which {@link Solver#create} puts beneath those it is given.
     * System properties ({@code -Dsqp.time-limit=5}) win over the environment ({@code SQP_TIME_LIMIT=5}), and that wins
     * over a properties file: the one that {@code sqp.config} or {@code SQP_CONFIG} names, or else
     * {@code sqp.properties} on the class path.
     *
     * <p>This is cheap: the file is read on the first call, and again only when an {@code sqp.} property has changed.
     *
     * @throws InvalidOptionException if a source cannot be read, or holds an unknown key or a bad value
     */
    public static Options configured() {
        return Configuration.current().options();
    }

    /**
     * Returns the options that a properties file sets. It may be in UTF-8 or UTF-16, with any line ends.
     *
     * @throws InvalidOptionException if the file cannot be read, or holds an unknown key, a bad value or two values for
     *     one key; the message gives the line
     */
    public static Options load(Path file) {
        return Setting.toOptions(PropertiesFile.read(file));
    }

    /** Returns an option's value, or its default if it is not set. */
    @SuppressWarnings("unchecked") // with() stores only values of the option's type.
    public <T> T get(Option<T> option) {
        Object value = values[option.index];
        return value == null ? option.defaultValue() : (T) value;
    }

    /**
     * Returns these options with one more set.
     *
     * @throws InvalidOptionException if the value breaks the option's rule
     */
    public <T> Options with(Option<T> option, T value) {
        T checked = value == null ? null : option.type.check(value);
        if (checked == null) {
            throw refusal(option, String.valueOf(value), "");
        }
        return withChecked(option, checked);
    }

    /**
     * Returns these options with one more set from text. Surrounding spaces or quotes do not matter. Except in a
     * path, nor does letter case, and {@code _} stands for {@code -}.
     * Numbers have a decimal point and no separators, in every locale.
     *
     * @throws InvalidOptionException if the key is unknown or the value breaks the option's rule
     */
    public Options with(String key, String value) {
        Option<?> option = named(key, value);
        String text = option.type.normalize(value);
        Object parsed = option.type.parse(text);
        if (parsed == null) {
            throw refusal(option, Spelling.trimmed(value), option.type.advice(text));
        }
        return withChecked(option, parsed);
    }

    /** Returns these options with every one that is set in {@code overrides} taken from there. */
    public Options with(Options overrides) {
        if (equals(DEFAULTS)) {
            return overrides;
        }
        @Nullable Object[] merged = values.clone();
        for (int i = 0; i < merged.length; i++) {
            if (overrides.values[i] != null) {
                merged[i] = overrides.values[i];
            }
        }
        return new Options(merged);
    }

    /** Returns every option's key and value, set or default, spelled as {@link #with(String, String)} reads them. */
    public Map<String, String> asMap() {
        Map<String, String> spelled = new LinkedHashMap<>();
        for (Option<?> option : Option.all()) {
            spelled.put(option.key(), ValueType.spell(get(option)));
        }
        return Collections.unmodifiableMap(spelled);
    }

    boolean isSet(Option<?> option) {
        return values[option.index] != null;
    }

    /** Returns the option that a key spells. The value serves only the refusal's message. */
    static Option<?> named(String key, String value) {
        String wanted = Spelling.letters(key);
        List<String> keys = new ArrayList<>();
        for (Option<?> option : Option.all()) {
            if (Spelling.letters(option.key()).equals(wanted)) {
                return option;
            }
            keys.add(option.key());
        }
        int index = keys.indexOf(Spelling.nearest(key, keys));
        String advice = index < 0
                ? "the options are " + String.join(", ", keys)
                : "the nearest is " + Option.all().get(index) + ", which takes "
                        + Option.all().get(index).rule();
        throw new InvalidOptionException(
                "unknown option '" + Spelling.trimmed(key) + "' (set to '" + Spelling.trimmed(value) + "'); " + advice);
    }

    private static InvalidOptionException refusal(Option<?> option, String value, String advice) {
        return new InvalidOptionException(
                "option " + option + " cannot be '" + value + "'; it takes " + option.rule() + advice);
    }

    private Options withChecked(Option<?> option, Object value) {
        @Nullable Object[] changed = values.clone();
        changed[option.index] = value;
        return new Options(changed);
    }

    /** Returns whether the same options are set, to the same values. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Options options && Arrays.equals(values, options.values);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(values);
    }

    @Override
    public String toString() {
        return asMap().toString();
    }

    private Object writeReplace() {
        StringBuilder text = new StringBuilder();
        for (Option<?> option : Option.all()) {
            Object value = values[option.index];
            if (value != null) {
                text.append(option.key())
                        .append('=')
                        .append(PropertiesFile.escape(ValueType.spell(value)))
                        .append('\n');
            }
        }
        return new TextForm(text.toString());
    }

    @SuppressWarnings("UnusedVariable") // Serialisation fixes this signature.
    private void readObject(ObjectInputStream in) throws InvalidObjectException {
        throw new InvalidObjectException("options are serialised as their text form");
    }

    /** The stored form, as a properties file would have it. Its name and its field are fixed for good. */
    private record TextForm(String text) implements Serializable {
        private Object readResolve() throws ObjectStreamException {
            try {
                return Setting.toOptions(PropertiesFile.parse("serialised options", text));
            } catch (InvalidOptionException refused) {
                InvalidObjectException invalid = new InvalidObjectException(refused.getMessage());
                invalid.initCause(refused);
                throw invalid;
            }
        }
    }
}
