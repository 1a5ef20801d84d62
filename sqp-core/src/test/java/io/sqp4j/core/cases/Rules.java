package io.sqp4j.core.cases;

import io.sqp4j.Result;
import io.sqp4j.Result.TraceEntry;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Trace;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Switches rules off for the problems that some work prepares, and reads traces. */
public final class Rules {
    private Rules() {}

    public static <R> R without(Supplier<R> work, Rule... off) {
        System.setProperty(Trace.SWITCH, Arrays.stream(off).map(Rule::label).collect(Collectors.joining(",")));
        try {
            return work.get();
        } finally {
            System.clearProperty(Trace.SWITCH);
        }
    }

    public static List<String> names(List<TraceEntry> trace) {
        return trace.stream().map(TraceEntry::name).toList();
    }

    public static List<String> attempts(Result result) {
        return names(result.trace().stream()
                .filter(entry -> entry.kind() == TraceEntry.Kind.ATTEMPT)
                .toList());
    }
}
