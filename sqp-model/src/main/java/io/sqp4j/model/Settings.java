package io.sqp4j.model;

/** One problem's own bounds and values for the entries of a {@link Catalog}, whose arrays it shares until it writes. */
final class Settings {
    private final Catalog catalog;
    private final String valueMeaning;
    private double[] lower;
    private double[] upper;
    private double[] values;

    Settings(Catalog catalog, String valueMeaning) {
        this.catalog = catalog;
        this.valueMeaning = valueMeaning;
        lower = catalog.lower;
        upper = catalog.upper;
        values = catalog.values;
    }

    /** Returns a copy that later changes do not reach. */
    Settings snapshot() {
        Settings copy = new Settings(catalog, valueMeaning);
        copy.copyAllFrom(this);
        return copy;
    }

    void copyAllFrom(Settings other) {
        lower = other.lower == catalog.lower ? other.lower : other.lower.clone();
        upper = other.upper == catalog.upper ? other.upper : other.upper.clone();
        values = other.values == catalog.values ? other.values : other.values.clone();
    }

    void setBounds(int index, double low, double high) {
        if (!Checks.areBounds(low, high)) {
            throw Checks.badBounds(catalog.kind, catalog.name(index), low, high);
        }
        if (lower == catalog.lower) {
            lower = lower.clone();
            upper = upper.clone();
        }
        lower[catalog.checked(index)] = low;
        upper[index] = high;
    }

    void checkValue(int index, double value) {
        if (!Double.isFinite(value)) {
            throw Checks.notFinite(valueMeaning, catalog.name(index), value);
        }
    }

    void setValue(int index, double value) {
        checkValue(index, value);
        if (values == catalog.values) {
            values = values.clone();
        }
        values[catalog.checked(index)] = value;
    }

    boolean hasCatalogsBounds(int index) {
        return lower[index] == catalog.lower[index] && upper[index] == catalog.upper[index];
    }

    boolean hasOwnValues() {
        return values != catalog.values;
    }

    void copyBounds(double[] low, double[] high) {
        System.arraycopy(lower, 0, low, 0, lower.length);
        System.arraycopy(upper, 0, high, 0, upper.length);
    }

    void copyValues(double[] target) {
        System.arraycopy(values, 0, target, 0, values.length);
    }

    double lower(int index) {
        return lower[index];
    }

    double upper(int index) {
        return upper[index];
    }

    double value(int index) {
        return values[index];
    }

    /** Sets the first entries as another's are. */
    void copyFirstFrom(Settings other) {
        for (int index = 0; index < other.values.length; index++) {
            setBounds(index, other.lower[index], other.upper[index]);
            setValue(index, other.values[index]);
        }
    }
}
