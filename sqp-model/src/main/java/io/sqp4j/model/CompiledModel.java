package io.sqp4j.model;

import io.sqp4j.model.block.BlockSearch;
import io.sqp4j.model.graph.CustomLoss;
import io.sqp4j.model.graph.DeclaredResiduals;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.External;
import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.Names;
import io.sqp4j.model.graph.PackedFunctions;
import io.sqp4j.model.graph.ReleaseCheck;
import io.sqp4j.model.graph.SizeLimits;
import io.sqp4j.model.smoothing.Positions;
import io.sqp4j.model.smoothing.Treatment;
import io.sqp4j.model.tape.ColumnSingletons;
import io.sqp4j.model.tape.Program;
import io.sqp4j.model.tape.Squares;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.TapeCompiler;
import io.sqp4j.spi.support.Checkpoint;
import io.sqp4j.spi.support.StatedDecisions;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A model in the form that is evaluated. It is immutable: share it between threads, and give each a {@link
 * #newProblem()}. Its serialised form is a few flat arrays, for shipping to JVMs that run the same release; to store a
 * model, make a {@link Capture} or write a .nl file.
 *
 * <p>An index out of range, or a name that is unknown or was given twice, throws {@link IllegalArgumentException}.
 */
public final class CompiledModel implements Serializable {
    private static final long serialVersionUID = 1;

    /** With fewer edges, making a form and planning its derivatives takes a few milliseconds. */
    private static final int FEWEST_EDGES_OF_LARGE = 10_000;

    final Program program;

    /** The tape that smooth forms are made from, if the model has kinks that may call for one. */
    final @Nullable Tape kinkedTape;

    final StatedDecisions decisions;

    /** The tape that branch and bound reads, if the model has decisions. */
    final @Nullable Tape discreteTape;

    /** Null unless the objective is a sum of squares. */
    final @Nullable Squares squares;

    /** Null unless there is an objective variable to take out. */
    final @Nullable ColumnSingletons singletons;

    final @Nullable DeclaredResiduals declaredResiduals;
    final Catalog variables;
    final Catalog constraints;
    final Catalog parameters;
    final boolean hasUsersDerivatives;
    final boolean hasCustomLoss;

    /** Whether the functions may have changed between two calls at the same point. */
    final boolean mayReadData;

    final boolean hasChosenStart;
    final boolean isEvaluatedOften;
    final boolean isLarge;
    final boolean maximize;
    final double objectiveSize;
    private final long graphIdentity;
    private final int nodeCount;

    // What a capture or an explanation is made from, since blocks cannot be read back: the tape, or else the packed
    // graph.
    private final @Nullable Tape keptTape;
    private final @Nullable PackedFunctions packed;

    /** The form that was last asked for. It takes as long to make as this model, so all problems share it. */
    private transient volatile @Nullable SmoothForm lastForm;

    private transient volatile @Nullable CompiledModel reduced;

    /** Compiles a form of another model, which is neither captured nor explained. */
    CompiledModel(Definition definition) {
        this(definition, TapeCompiler.compile(definition), definition.statedDecisions(), false);
    }

    /** Makes a model of a definition's tables, with the functions of a tape. */
    CompiledModel(Definition definition, Tape tape, StatedDecisions decisions, boolean keepsTape) {
        isEvaluatedOften = definition.isEvaluatedOften;
        isLarge = tape.operand.length >= FEWEST_EDGES_OF_LARGE;
        program = definition.isEvaluatedOften ? BlockSearch.inBlocks(tape) : BlockSearch.programOf(tape);
        kinkedTape = Positions.mayHaveKinks(tape) ? tape : null;
        this.decisions = decisions;
        discreteTape = decisions.decisions().isEmpty() ? null : tape;
        squares = Squares.of(tape, definition.maximize);
        declaredResiduals = definition.residuals;
        variables = new Catalog("variable", definition.variables);
        constraints = new Catalog("constraint", definition.constraints);
        parameters = new Catalog("parameter", definition.parameters);
        singletons = ColumnSingletons.of(tape, variables.free(), constraints.fixed());
        hasUsersDerivatives = tape.hasCalls() && tape.calls(External::hasUsersDerivatives);
        hasCustomLoss = tape.hasCalls() && tape.calls(CustomLoss.class::isInstance);
        mayReadData = tape.hasCalls() && tape.calls(External::mayReadData);
        hasChosenStart = definition.hasChosenStart;
        maximize = definition.maximize;
        objectiveSize = definition.objectiveSize;
        graphIdentity = definition.graph.identity;
        nodeCount = Math.max(definition.graph.size(), tape.size - tape.constraintCount - 1);
        // Beside a tape, which is as large, packing would save little.
        PackedFunctions atRest = keepsTape && !(program instanceof Tape) ? PackedFunctions.of(definition) : null;
        keptTape = keepsTape && (atRest == null || kinkedTape != null || discreteTape != null) ? tape : null;
        packed = keptTape == null ? atRest : null;
    }

    /** Returns a problem with its own workspace, and with the model's parameter values, bounds and start. */
    public ModelProblem newProblem() {
        ReleaseCheck.require();
        try {
            return new ModelProblem(this);
        } catch (OutOfMemoryError full) {
            throw noRoom("evaluate", full);
        }
    }

    /** Returns the number of variables. */
    public int variableCount() {
        return variables.size();
    }

    /** Returns the number of constraints. */
    public int constraintCount() {
        return constraints.size();
    }

    /** Returns the number of parameters. */
    public int parameterCount() {
        return parameters.size();
    }

    /** Returns the name of a variable. */
    public String variableName(int variable) {
        return variables.name(variable);
    }

    /** Returns the name of a constraint. */
    public String constraintName(int constraint) {
        return constraints.name(constraint);
    }

    /** Returns the name of a parameter. */
    public String parameterName(int parameter) {
        return parameters.name(parameter);
    }

    /** Returns the index of the variable with a name. */
    public int variableIndex(String name) {
        return variables.indexOf(name);
    }

    /** Returns the index of the constraint with a name. */
    public int constraintIndex(String name) {
        return constraints.indexOf(name);
    }

    /** Returns the index of the parameter with a name. */
    public int parameterIndex(String name) {
        return parameters.indexOf(name);
    }

    boolean hasTape() {
        return keptTape != null || packed != null;
    }

    /** Returns the tape that this model was made from. */
    Tape tape() {
        return keptTape != null
                ? keptTape
                : withinHeap(
                        "unpack",
                        () -> TapeCompiler.compile(
                                Objects.requireNonNull(packed).unpack()));
    }

    /** Returns a definition with this model's names and sizes, for a form of it to write its functions into. */
    Definition blankDefinition() {
        Definition definition = new Definition();
        for (int j = 0; j < variableCount(); j++) {
            Checkpoint.reach(j);
            definition.addVariable(variableName(j), Names.PLAIN);
        }
        for (int p = 0; p < parameterCount(); p++) {
            definition.addParameter("p", p);
        }
        for (int i = 0; i < constraintCount(); i++) {
            Checkpoint.reach(i);
            definition.constraints.add(constraintName(i), Names.PLAIN, definition.objective);
        }
        variables.copyHintsTo(definition.variables);
        constraints.copyHintsTo(definition.constraints);
        definition.maximize = maximize;
        definition.objectiveSize = objectiveSize;
        return definition;
    }

    /** Returns this model without its singletons. */
    CompiledModel reduced(ColumnSingletons own) {
        CompiledModel model = reduced;
        if (model == null) {
            model = withinHeap("presolve", () -> ReducedForm.compile(this, own));
            reduced = model;
        }
        return model;
    }

    /** Returns the smooth form of the kinked tape. */
    SmoothForm formFor(Tape tape, Treatment[] treatments) {
        SmoothForm form = lastForm;
        if (form == null || !Arrays.equals(form.treatments, treatments)) {
            form = withinHeap("smooth", () -> new SmoothForm(this, tape, treatments));
            lastForm = form;
        }
        return form;
    }

    int indexOf(Variable variable) {
        checkOwner(variable.definition.graph, variable);
        return variables.checked(variable.index());
    }

    int indexOf(Constraint constraint) {
        checkOwner(constraint.definition.graph, constraint);
        return constraints.checked(constraint.index());
    }

    int indexOf(Parameter parameter) {
        checkOwner(parameter.definition.graph, parameter);
        return parameters.checked(parameter.index());
    }

    /** Makes something that grows with the model, and refuses the model if that exhausts the heap. */
    <T> T withinHeap(String task, Supplier<T> make) {
        try {
            return make.get();
        } catch (OutOfMemoryError full) {
            throw noRoom(task, full);
        }
    }

    RuntimeException noRoom(String task, OutOfMemoryError full) {
        return SizeLimits.noRoom(task, SizeLimits.describe(variableCount(), constraintCount(), nodeCount), full);
    }

    void checkOwner(Graph graph, Object handle) {
        if (graph.identity != graphIdentity) {
            throw new IllegalArgumentException(handle + " belongs to another model");
        }
    }
}
