package io.sqp4j.discrete.form;

/** A relation between columns, by which the bounds of some narrow those of others. Immutable. */
public interface Propagator {
    /** Returns the columns that it relates. */
    int[] columns();

    /** Narrows a domain, and returns false if that leaves no point. */
    boolean propagate(Domain domain);
}
