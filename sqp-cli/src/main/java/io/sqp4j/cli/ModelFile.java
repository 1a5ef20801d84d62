package io.sqp4j.cli;

import io.sqp4j.model.Capture;
import java.io.File;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** A model's file, as the user spelled it. */
record ModelFile(String spelled) {
    private static final String CAPTURE = ".sqp";

    /** In the order that they are taken off a name. */
    private static final List<String> EXTENSIONS = List.of(".gz", ".nl", CAPTURE);

    Path path() {
        try {
            return Path.of(spelled);
        } catch (InvalidPathException invalid) {
            throw new UsageException(spelled + ": not a usable path: " + invalid.getReason(), invalid);
        }
    }

    /** Returns whether this is a captured request, or by its name ought to be. */
    boolean isCapture() throws IOException {
        return spelled.toLowerCase(Locale.ROOT).endsWith(CAPTURE) || Capture.recognizes(path());
    }

    /** Returns the file's name without folder and extensions. */
    String name() {
        int folderEnd = Math.max(spelled.lastIndexOf('/'), spelled.lastIndexOf(File.separatorChar));
        String name = spelled.substring(folderEnd + 1);
        for (String extension : EXTENSIONS) {
            int stemLength = name.length() - extension.length();
            if (stemLength > 0 && name.regionMatches(true, stemLength, extension, 0, extension.length())) {
                name = name.substring(0, stemLength);
            }
        }
        return name;
    }
}
