package io.sqp4j.core.service.sensitivity;

import io.sqp4j.Sensitivity;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Map;
import java.util.Set;

/** The derivatives by one parameter. It keeps no reference to the problem or the workspace. */
@SuppressWarnings("ArrayRecordComponent") // Its accessors copy the arrays.
record Rates(
        double objective, double[] point, double[] multipliers, double[] boundMultipliers, Map<Caveat, String> reasons)
        implements Sensitivity {
    Rates {
        reasons = new EnumMap<>(reasons);
    }

    static Rates ofObjectiveAlone(double objective, int variables, int rows, Map<Caveat, String> caveats) {
        double[] unknown = new double[Math.max(variables, rows)];
        Arrays.fill(unknown, Double.NaN);
        double[] byVariable = Arrays.copyOf(unknown, variables);
        return new Rates(objective, byVariable, Arrays.copyOf(unknown, rows), byVariable, caveats);
    }

    @Override
    public double[] point() {
        return point.clone();
    }

    @Override
    public double[] multipliers() {
        return multipliers.clone();
    }

    @Override
    public double[] boundMultipliers() {
        return boundMultipliers.clone();
    }

    @Override
    public Set<Caveat> caveats() {
        return Collections.unmodifiableSet(reasons.keySet());
    }

    @Override
    public String message() {
        String text = reasons.isEmpty() ? "The solution is regular." : String.join(" ", reasons.values());
        boolean exists = point.length == 0 || !Double.isNaN(point[0]);
        return exists ? text : text + " So the point has no known derivative by this parameter.";
    }

    @Override
    public String toString() {
        return "df/dp " + objective + ": " + message();
    }
}
