package io.sqp4j.core.run;

import io.sqp4j.Result.TraceEntry.Kind;
import java.util.Locale;

/** Everything that a {@link Trace} can tell of. docs/algorithm.md explains each by its {@link #label()}. */
public enum Rule {
    WARM_START(Kind.ATTEMPT),
    ACTIVE_SET(Kind.ATTEMPT),
    BARRIER(Kind.ATTEMPT),
    CENTRAL_BARRIER(Kind.ATTEMPT),
    START_AS_ORIGIN(Kind.ATTEMPT),
    FEASIBILITY_FIRST(Kind.ATTEMPT),

    CHANGE_OVER(Kind.HAND_OVER),
    CROSSOVER(Kind.HAND_OVER),
    LEVENBERG_MARQUARDT(Kind.HAND_OVER),
    END_OF_FIT(Kind.HAND_OVER),
    RESTORATION(Kind.HAND_OVER),
    ELASTIC_RESTORATION(Kind.HAND_OVER),
    BARRIER_RESTORATION(Kind.HAND_OVER),
    RESTORED(Kind.HAND_OVER),

    SHARPER_DIFFERENCES(Kind.RESTART),
    REFUSAL(Kind.RESTART),
    RELAXED_FEASIBILITY(Kind.RESTART),
    NEW_SCALE(Kind.RESTART),
    LOWER_POINT_NEARBY(Kind.RESTART),
    BLOCKED_BY_FILTER(Kind.RESTART),
    WATCHDOG(Kind.RESTART),
    STALL(Kind.RESTART),

    RESUMED,
    SUBSTITUTION,
    LOCAL_LIFTING,
    PERTURBED_START,
    DOMAIN_SEARCH,
    LEAVING_FLAT_ROWS,
    INITIAL_SCALING,
    PERIODIC_RESCALING,
    SECOND_ORDER_CORRECTION,
    BACKTRACKING,
    CUBIC_INTERPOLATION,
    MERIT_RATIO,
    WIDENED_TRUST_REGION,
    LONG_NEWTON_STEP,
    SHIFTED_NEWTON_STEP,
    POLISHING,
    RUNAWAY_MULTIPLIERS,
    LAGGING_MULTIPLIERS,
    DIVERGENCE,
    EARLY_DIAGNOSIS,
    LEAST_SQUARES_RESTORATION,
    SLOW_RESTORATION,
    PRESOLVE,
    PROPORTIONAL_SHIFT,
    ADAPTIVE_REGULARIZATION,
    MEHROTRA_CORRECTOR,
    MEHROTRA_PROBING,
    GONDZIO_CORRECTOR,
    BARRIER_HELD_BY_SHIFT,
    SLACK_RESET,
    RELAXED_STEP,
    SHORT_STEPS,
    VALLEY_CORRECTION,
    RESIDUAL_CURVATURE,
    OLD_FACTORS,
    REFINEMENT,
    RUNAWAY_FIT,
    PLATEAU_RETRY;

    final Kind kind;

    Rule() {
        this(Kind.RULE);
    }

    Rule(Kind kind) {
        this.kind = kind;
    }

    /** Returns the name that users see. */
    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Returns whether the method can do without it. The others only say where a solve began, or which way it had to go. */
    public boolean isOptional() {
        return switch (this) {
            case RESUMED, WARM_START, ACTIVE_SET -> false;
            case CHANGE_OVER, LEVENBERG_MARQUARDT -> true;
            default -> kind != Kind.HAND_OVER;
        };
    }
}
