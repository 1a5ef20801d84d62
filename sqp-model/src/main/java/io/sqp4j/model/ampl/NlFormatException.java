package io.sqp4j.model.ampl;

import java.io.IOException;
import java.nio.file.Path;

/**
 * A file is not a .nl model that can be solved: it is damaged, too large, or uses a feature that is not supported. Or
 * it is not a .sol answer to its model. The message is one line, with the file, the place in it and the cause.
 */
public final class NlFormatException extends IOException {
    private static final long serialVersionUID = 1;

    NlFormatException(Path file, String placeAndCause) {
        super(TextFiles.oneLine(file + ": " + placeAndCause));
    }
}
