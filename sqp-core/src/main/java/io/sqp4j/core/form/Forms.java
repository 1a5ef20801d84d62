package io.sqp4j.core.form;

import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Problem;
import io.sqp4j.Status;
import io.sqp4j.core.certificate.Snapshot;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.spi.support.ModelAccess;
import io.sqp4j.spi.support.Substitution;
import io.sqp4j.spi.support.SumOfSquares;
import io.sqp4j.spi.support.Workers;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Finds the {@link Form} of one problem, by its capabilities. New bounds or parameters can call for another, so each solve asks
 * again.
 */
@SuppressWarnings("ReferenceEquality") // A problem that offers itself wraps nothing.
public final class Forms {
    private record Pool(int count) implements Workers {
        @Override
        public void run(int pieces, Job job) {
            WorkerPool.forEachPiece(count, pieces, job::run);
        }
    }

    private final Problem problem;
    private final boolean maySubstitute;
    private final Workers workers;
    private final @Nullable ModelAccess model;

    /** The model that the problem is or wraps, whether or not it is claimed. */
    private final @Nullable ModelAccess offered;

    /** The problem that has the residuals or the model; the user's own unless that wraps it. */
    private final Problem owner;

    /** Whether the user's problem has been caught differing from the one that it wraps. */
    private boolean isOpaque;

    /** Whether an answer without the objective variables has failed to hold with them, since the last cold solve began. */
    private boolean hasLostTerms;

    /** The last argument is whether to take out objective variables. An answer that is to be judged needs its own. */
    public Forms(Problem problem, int threads, boolean substitutes) {
        this.problem = problem;
        maySubstitute = substitutes;
        workers = new Pool(threads);
        boolean hasResiduals = problem instanceof LeastSquaresProblem;
        offered = hasResiduals ? null : problem.capability(ModelAccess.class).orElse(null);
        // A wrapper may share its problem between threads, so that is not claimed without need.
        model = offered != null && (offered.owner() == problem || offered.hasStructure()) ? offered : null;
        Problem residuals = hasResiduals
                ? null
                : problem.capability(LeastSquaresProblem.class).orElse(null);
        owner = model != null ? model.owner() : Objects.requireNonNullElse(residuals, problem);
    }

    /** Returns the form that has just the user's variables and rows, for the covariance at a point. */
    public static Form unlifted(Problem problem, double[] x) {
        Forms forms = new Forms(problem, 1, false);
        Form form = forms.plain();
        return x.length == form.variables ? forms.checked(form, x) : form;
    }

    /** Reserves a model for this thread until {@link #release}, and lends it the threads that the options allow. */
    public void claim() {
        if (model != null) {
            model.claim(workers);
        }
    }

    public void release() {
        if (model != null) {
            model.release();
        }
    }

    /** Returns the model that the user's problem is, or null if that is a wrapper or has callbacks. */
    public @Nullable ModelAccess ownModel() {
        return owner == problem ? model : null;
    }

    /** Returns whether a model has so many operations that its forms and plans can take long. */
    public boolean isLarge() {
        return offered != null && offered.isLarge();
    }

    /** Returns the user's problem as it is, which stands in until its form has been made. */
    public Form unformed() {
        return new Form(problem, problem, null);
    }

    /** Returns the names of the rows if they can be read later and on any thread, and otherwise null. */
    public @Nullable IntFunction<String> lastingNames() {
        return model != null && owner == problem ? model.constraintNames() : null;
    }

    /** Returns the form under the present bounds and parameters, for a point or for the problem's own start. */
    public Form current(double @Nullable [] start) {
        return current(start, false);
    }

    /** Returns the form in which the kinks at a point are lifted too. It holds only near that point. */
    public Form around(double[] x) {
        return current(x, true);
    }

    private Form current(double @Nullable [] start, boolean isLocal) {
        if (model == null || problem.variableCount() != owner.variableCount()) {
            return checked(plain(), null);
        }
        Substitution substitution = maySubstitute && !hasLostTerms ? model.substitution() : null;
        ModelAccess reduced = substitution == null ? model : substitution.reduced();
        Problem smooth = reduced.form(start, isLocal);
        if (smooth == owner) {
            return checked(plain(), null);
        }
        SumOfSquares squares =
                smooth.capability(ModelAccess.class).orElseThrow().sumOfSquares();
        ModelAccess lifter = smooth == reduced.owner() ? null : reduced;
        return checked(new Form(problem, owner, smooth, squares, substitution, lifter), null);
    }

    /** Returns the form to judge a point in. */
    public Form at(double[] x) {
        return checked(current(x), x);
    }

    /** Lets a cold solve take the form that it would have taken first. */
    public void begin() {
        hasLostTerms = false;
    }

    /**
     * Returns whether a form's answer is one of the user's problem. If not, later forms rest on that problem alone. Terms that cancel
     * in a substituted objective take their domain with them, and their round-off leaves a slope that has no end.
     */
    public boolean vouchesFor(Form form, Snapshot end, Status status) {
        boolean differs =
                form.bypasses(owner) && !Wrapping.agreesAt(problem, owner, Arrays.copyOf(end.x, form.variables));
        boolean isLost = form.hasSubstituted()
                && (status == Status.UNBOUNDED || Vectors.firstNonFinite(form.rowsAt(end.x)) >= 0);
        isOpaque |= differs;
        hasLostTerms |= isLost;
        return !differs && !isLost;
    }

    private Form plain() {
        return model == null ? new Form(problem, owner, null) : new Form(problem, problem, model.sumOfSquares());
    }

    private Form checked(Form form, double @Nullable [] x) {
        boolean holds = !form.bypasses(owner)
                || (!isOpaque
                        && Wrapping.isMere(problem, owner)
                        && (x == null || Wrapping.agreesAt(problem, owner, x)));
        return holds ? form : new Form(problem, problem, null);
    }
}
