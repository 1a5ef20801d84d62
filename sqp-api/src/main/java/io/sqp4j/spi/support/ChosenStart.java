package io.sqp4j.spi.support;

import io.sqp4j.Problem;

/** A {@link Problem#capability} that tells a start of zeros that the user has set from the default one. */
public enum ChosenStart {
    INSTANCE
}
