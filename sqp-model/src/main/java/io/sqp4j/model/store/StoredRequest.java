package io.sqp4j.model.store;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.SolveRequest;
import io.sqp4j.spi.support.Release;
import io.sqp4j.spi.support.StoredReader;
import io.sqp4j.spi.support.StoredWarmStart;
import io.sqp4j.spi.support.StoredWriter;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The stored form of options, as keys and values in text, and of a request without its listener. */
public record StoredRequest(Options options, SolveRequest request) {
    /** By their codes, which are fixed for good. */
    private static final List<SolveRequest.Effort> EFFORTS =
            List.of(SolveRequest.Effort.NONE, SolveRequest.Effort.LITTLE, SolveRequest.Effort.FULL);

    private static final int OWN_START = 0;
    private static final int POINT = 1;
    private static final int WARM_START = 2;

    /** What comes before the key of a request's own limit. */
    private static final String LIMIT = "request.";

    /** Writes the options that are set, so that they are read back equal, and then the request. */
    public void write(StoredWriter out) {
        Map<String, String> spelled = new LinkedHashMap<>();
        spell("", options, spelled);
        spell(LIMIT, request.limits(), spelled);
        out.writeInt(spelled.size());
        spelled.forEach((key, value) -> {
            out.writeText(key);
            out.writeText(value);
        });
        out.writeByte(request.isWarm() ? WARM_START : request.point().isPresent() ? POINT : OWN_START);
        request.point().ifPresent(out::writeDoubles);
        request.warmStart().ifPresent(start -> StoredWarmStart.write(start, out));
        out.writeByte(EFFORTS.indexOf(request.effort()));
        out.writeDouble(request.cutoff().orElse(Double.NaN));
        out.writeText(request.label());
    }

    public static StoredRequest read(StoredReader in) throws IOException {
        Options options = Options.defaults();
        Options limits = Options.defaults();
        for (int left = in.readCount(2 * Integer.BYTES); left > 0; left--) {
            String key = in.readText();
            String value = in.readText();
            try {
                if (key.startsWith(LIMIT)) {
                    limits = limits.with(key.substring(LIMIT.length()), value);
                } else {
                    options = options.with(key, value);
                }
            } catch (InvalidOptionException unknown) {
                throw newer(unknown);
            }
        }
        SolveRequest request = readRequest(in);
        try {
            for (Option<?> option : Option.all()) {
                request = withLimit(request, option, limits);
            }
        } catch (InvalidOptionException unknown) {
            throw newer(unknown);
        }
        return new StoredRequest(options, request);
    }

    private static IOException newer(InvalidOptionException unknown) {
        return new IOException(
                "a newer release wrote this, with an option that SQP4J " + Release.VERSION + " does not take: "
                        + unknown.getMessage(),
                unknown);
    }

    private static SolveRequest readRequest(StoredReader in) throws IOException {
        SolveRequest start = switch (in.readCode(WARM_START + 1, "the kind of start")) {
            case OWN_START -> SolveRequest.cold();
            case POINT -> SolveRequest.cold(in.readDoubles());
            default -> SolveRequest.warm(StoredWarmStart.read(in));
        };
        SolveRequest request = start.withEffort(EFFORTS.get(in.readCode(EFFORTS.size(), "the effort")));
        double cutoff = in.readDouble();
        return (Double.isNaN(cutoff) ? request : request.withCutoff(cutoff)).withLabel(in.readText());
    }

    private static <T> SolveRequest withLimit(SolveRequest request, Option<T> limit, Options limits) {
        return isSet(limit, limits) ? request.withLimit(limit, limits.get(limit)) : request;
    }

    private static void spell(String prefix, Options options, Map<String, String> spelled) {
        Map<String, String> all = options.asMap();
        for (Option<?> option : Option.all()) {
            if (isSet(option, options)) {
                spelled.put(prefix + option.key(), all.get(option.key()));
            }
        }
    }

    private static <T> boolean isSet(Option<T> option, Options options) {
        return options.with(option, options.get(option)).equals(options);
    }
}
