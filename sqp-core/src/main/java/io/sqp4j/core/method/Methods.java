package io.sqp4j.core.method;

import org.jspecify.annotations.Nullable;

/** The methods of one problem. Those that many solves never need are made on first use. */
public interface Methods {
    /** Returns the method that every attempt ends with. */
    Method activeSet();

    Method restoration();

    Method barrier();

    /** Returns null unless the problem is a fit that suits damped steps. */
    @Nullable
    Method fit();
}
