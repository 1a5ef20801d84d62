package io.sqp4j.model;

import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Status;
import java.lang.reflect.Proxy;
import java.util.Map;

/** Makes a result with chosen contents, which no real solve could be relied on to give. */
public final class StubResult {
    private StubResult() {}

    public static Result of(Status status, double[] point, double[] multipliers, double[] boundMultipliers) {
        return of(status, 0, point, multipliers, boundMultipliers);
    }

    public static Result of(
            Status status, double infeasibility, double[] point, double[] multipliers, double[] boundMultipliers) {
        Map<String, Object> answers = Map.of(
                "status",
                status,
                "infeasibility",
                infeasibility,
                "options",
                Options.defaults(),
                "message",
                "two\n\nparagraphs",
                "point",
                point,
                "multipliers",
                multipliers,
                "boundMultipliers",
                boundMultipliers);
        return (Result) Proxy.newProxyInstance(
                Result.class.getClassLoader(),
                new Class<?>[] {Result.class},
                (proxy, method, arguments) -> answers.get(method.getName()));
    }
}
