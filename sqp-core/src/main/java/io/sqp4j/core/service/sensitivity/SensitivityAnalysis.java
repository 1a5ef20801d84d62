package io.sqp4j.core.service.sensitivity;

import io.sqp4j.Sensitivity;
import io.sqp4j.Sensitivity.Caveat;
import io.sqp4j.core.form.Form;
import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.problem.Structure;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.Map;
import java.util.StringJoiner;

/**
 * Differentiates the first-order conditions on the active set by a parameter p. With L = f - yᵀc,
 *
 * <pre>[H Jᵀ; J 0] [dx; -dy] = -[∂∇L/∂p; ∂c/∂p]</pre>
 *
 * <p>and df/dp = ∂L/∂p. Call {@link #factorAt}, then {@link #by} for any number of parameters.
 */
public final class SensitivityAnalysis {
    /** Callbacks that sum in parallel may differ by this much from call to call, relatively. */
    private static final double REPEATABILITY = 1e-11;

    /** A caveat names this many constraints, and counts the rest. */
    private static final int MOST_NAMED = 5;

    private final Evaluator evaluator;
    private final Structure structure;
    private final HessianModel hessian;
    private final ActiveSystem system;
    private final double[] rowValues;
    private final Map<Caveat, String> caveats = new EnumMap<>(Caveat.class);

    private BitSet dependent = new BitSet();

    /** The hidden variables, and then rows, that are left out. */
    private BitSet idle = new BitSet();

    public SensitivityAnalysis(Evaluator evaluator, HessianModel hessian, KktSystem kkt) {
        this.evaluator = evaluator;
        this.hessian = hessian;
        structure = evaluator.structure;
        system = new ActiveSystem(kkt, hessian.matrix(), structure.jacobianLayout.newMatrix(), evaluator.bounds);
        rowValues = new double[structure.constraintCount];
    }

    /** Refuses a point whose values have changed, which is the mark of a parameter that was set after the solve. */
    public void checkUnchanged(Point point) {
        boolean same = isSame(evaluator.callbacks.objective(point.x), point.objective)
                && evaluator.callbacks.constraints(point.x, rowValues);
        for (int i = 0; same && i < rowValues.length; i++) {
            double terms = point.jacobian.rowMagnitude(i, point.x);
            same = isSame(terms + Math.abs(rowValues[i] - point.constraints[i]), terms)
                    || isSame(rowValues[i], point.constraints[i]);
        }
        if (!same) {
            throw new IllegalStateException(
                    "the problem has changed since its last solve; ask for sensitivity first, or solve again");
        }
    }

    /** Finds the active set, factors its system, and notes what makes the solution degenerate. Returns the solution for {@link #by}. */
    public SolutionPoint factorAt(SolutionPoint given, Form form) {
        SolutionPoint solution = given;
        Point point = solution.point();
        int variables = structure.variableCount;
        boolean hasHidden = variables > form.variables;
        // At the apex of a norm, only curvature shows that the objective has its hidden variables.
        double[] bends = new double[variables];
        if (hasHidden) {
            hessian.evaluate(point, 1, new double[rowValues.length]);
            hessian.matrix().rowMaxima(bends);
        }
        hessian.evaluate(point, 1, solution.multipliers());
        system.read(solution, form);
        if (hasHidden && hessian.isExact()) {
            idle = IdleKinks.of(
                    form, variables, point.jacobian, j -> point.gradient[j] != 0 || bends[j] != 0, system::isSlack);
            system.leaveOut(idle);
            if (idleKinksPull(given)) {
                solution = withoutIdleMultipliers(given, form);
                hessian.evaluate(point, 1, solution.multipliers());
                system.read(solution, form);
                system.leaveOut(idle);
            }
            // With no multiplier, a hidden variable may have stopped against a row that its kink is far from.
            system.setWeakKinks(form, false);
        }
        caveats.clear();

        if (!system.factor() && hessian.isExact()) {
            caveats.put(Caveat.NO_CURVATURE, "Some feasible direction has no curvature: the point may not be unique.");
        }
        dependent = system.dependentRows();
        if (!hessian.isExact()) {
            caveats.put(Caveat.APPROXIMATE_HESSIAN, "The Hessian is too large to difference: declare its pattern.");
        } else if (!structure.hasHessian) {
            caveats.put(Caveat.APPROXIMATE_HESSIAN, "The Hessian comes from differences; df/dp does not depend on it.");
        }
        return solution;
    }

    /** At its apex, even a norm with no weight has rows that can bear what the user's problem puts on other kinks. */
    private boolean idleKinksPull(SolutionPoint solution) {
        int variables = structure.variableCount;
        return idle.stream()
                .anyMatch(k -> k >= variables && system.pulls(k - variables, solution.multipliers()[k - variables]));
    }

    /** Moves that load to the other active constraints, by one Newton step in the multipliers. */
    private SolutionPoint withoutIdleMultipliers(SolutionPoint solution, Form form) {
        Point point = solution.point();
        int variables = structure.variableCount;
        system.setWeakKinks(form, true);
        double[] multipliers = solution.multipliers().clone();
        Arrays.setAll(multipliers, i -> system.isActive[variables + i] ? multipliers[i] : 0);
        double[] vector = new double[variables + multipliers.length];
        Vectors.addScaled(-1, point.gradient, vector);
        point.jacobian.addTransposed(1, multipliers, 0, vector);
        system.factor();
        if (!system.solve(vector)) {
            return solution;
        }
        Arrays.setAll(multipliers, i -> multipliers[i] - vector[variables + i]);
        double[] ofBounds = point.gradient.clone();
        point.jacobian.addTransposed(-1, multipliers, 0, ofBounds);
        Arrays.setAll(ofBounds, j -> system.isActive[j] ? ofBounds[j] : 0);
        return new SolutionPoint(point, solution.rowValues(), multipliers, ofBounds, solution.residual());
    }

    /** Returns the derivatives by one parameter, in the problem's own sense, for the user's variables and rows. */
    public Sensitivity by(int parameter, SolutionPoint solution, Form form) {
        if (!system.weak.isEmpty() && !caveats.containsKey(Caveat.WEAKLY_ACTIVE)) {
            caveats.put(Caveat.WEAKLY_ACTIVE, describeWeak(form) + ": the derivatives may hold on one side only.");
        }
        if (!dependent.isEmpty() && !caveats.containsKey(Caveat.DEPENDENT_CONSTRAINTS)) {
            caveats.put(Caveat.DEPENDENT_CONSTRAINTS, describeDependent(form) + ": the multipliers are not unique.");
        }
        int variables = structure.variableCount;
        double sign = structure.sign;
        double[] weights = solution.multipliers().clone();
        for (int i = 0; !idle.isEmpty() && i < weights.length; i++) {
            // What the solve has left of these multipliers would push the idle variables.
            weights[i] = system.isSlack(i) ? 0 : weights[i];
        }
        Vectors.scale(-sign, weights);
        Scaling scaling = evaluator.scaling;
        scaling.unscaleMultipliers(weights);
        double[] x = solution.point().x.clone();
        scaling.unscalePoint(x);
        double[] gradientRate = new double[variables];
        Arrays.fill(rowValues, 0);
        double objectiveRate = structure.problem.parameterDerivatives(parameter, x, weights, gradientRate, rowValues);
        double[] vector = new double[variables + rowValues.length];
        scaling.scaleGradient(gradientRate);
        Vectors.addScaled(-sign, gradientRate, vector);
        for (int i = 0; i < rowValues.length; i++) {
            vector[variables + i] = -rowValues[i] / scaling.rows[i];
            objectiveRate += weights[i] == 0 ? 0 : weights[i] * rowValues[i];
        }
        // A cost of 0 on an idle kink would bring it into play.
        boolean staysIdle = idle.stream().allMatch(j -> j >= variables || gradientRate[j] == 0);
        boolean isConsistent = system.solve(vector) && staysIdle;
        if (!isConsistent || !hessian.isExact()) {
            // With unique multipliers the objective has a derivative even where the point has none.
            boolean known = isConsistent || !caveats.containsKey(Caveat.DEPENDENT_CONSTRAINTS);
            Map<Caveat, String> reasons = new EnumMap<>(caveats);
            if (!staysIdle) {
                reasons.putIfAbsent(Caveat.WEAKLY_ACTIVE, "The parameter gives weight to a kink that has none.");
            } else if (reasons.isEmpty()) {
                reasons.put(Caveat.NO_CURVATURE, "The equations for the derivatives are nearly singular.");
            }
            return Rates.ofObjectiveAlone(
                    known ? objectiveRate : Double.NaN, form.variables, form.constraints, reasons);
        }
        double[] multiplierRates = new double[rowValues.length];
        for (int i = 0; i < multiplierRates.length; i++) {
            multiplierRates[i] = 0 - sign * vector[variables + i];
        }
        double[] boundRates = boundMultiplierRates(solution.point(), vector, gradientRate);
        double[] pointRates = Arrays.copyOf(vector, variables);
        scaling.unscalePoint(pointRates);
        scaling.unscaleMultipliers(multiplierRates);
        scaling.unscaleGradient(boundRates);
        return new Rates(
                objectiveRate,
                form.projectRates(parameter, x, pointRates),
                Arrays.copyOf(multiplierRates, form.constraints),
                Arrays.copyOf(boundRates, form.variables),
                caveats);
    }

    /** The rows of the first block that were left out, those of active variables, give dz. */
    private double[] boundMultiplierRates(Point point, double[] solved, double[] gradientRate) {
        double[] rates = new double[structure.variableCount];
        hessian.matrix().multiply(solved, rates);
        point.jacobian.addTransposed(1, solved, rates.length, rates);
        for (int j = 0; j < rates.length; j++) {
            rates[j] = system.isActive[j] ? structure.sign * rates[j] + gradientRate[j] : 0;
        }
        return rates;
    }

    /** Names the user's own rows among the dependent ones. */
    private String describeDependent(Form form) {
        BitSet own = dependent.get(0, form.constraints);
        String rest = own.cardinality() > MOST_NAMED ? "; and " + (own.cardinality() - MOST_NAMED) + " more" : "";
        StringJoiner names = new StringJoiner("; ", " (", rest + ")").setEmptyValue("");
        own.stream().limit(MOST_NAMED).forEach(row -> names.add(structure.problem.constraintName(row)));
        return "The active constraints are dependent" + names;
    }

    /** Names the first of the user's own that is weakly active, or else the function whose kink is. */
    private String describeWeak(Form form) {
        int variables = structure.variableCount;
        BitSet own = (BitSet) system.weak.clone();
        own.clear(form.variables, variables);
        own.clear(variables + form.constraints, variables + structure.constraintCount);
        int first = (own.isEmpty() ? system.weak : own).nextSetBit(0);
        String name = first < variables
                ? structure.problem.variableName(first)
                : structure.problem.constraintName(first - variables);
        if (own.isEmpty()) {
            // What is hidden is named by its kink and that kink's function, as in "abs in turnover".
            return "The solution is about to leave or reach a kink" + name.substring(name.indexOf(' '));
        }
        String others = own.cardinality() > 1 ? " (with " + (own.cardinality() - 1) + " more)" : "";
        return (first < variables ? "The bound on " : "Constraint ") + name + others
                + " is active with a zero multiplier";
    }

    private static boolean isSame(double now, double before) {
        return Math.abs(now - before) <= REPEATABILITY * Math.abs(before);
    }
}
