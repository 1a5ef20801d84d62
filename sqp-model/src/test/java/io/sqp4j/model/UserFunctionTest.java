package io.sqp4j.model;

import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.ifElse;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.EvaluationException;
import io.sqp4j.model.ampl.NlFile;
import io.sqp4j.spi.support.ModelAccess;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UserFunctionTest {
    private static final double[] POINT = {0.4, -0.8, 1.3};

    /** exp(a) b² + b c. */
    private static final UserFunction BARE = UserFunction.of("f", 3, a -> Math.exp(a[0]) * a[1] * a[1] + a[1] * a[2]);

    private static final UserFunction WITH_GRADIENT = BARE.withGradient((a, gradient) -> {
        gradient[0] = Math.exp(a[0]) * a[1] * a[1];
        gradient[1] = 2 * Math.exp(a[0]) * a[1] + a[2];
        gradient[2] = a[1];
    });

    private static final UserFunction EXACT = WITH_GRADIENT.withHessian((a, hessian) -> {
        hessian[0] = Math.exp(a[0]) * a[1] * a[1];
        hessian[1] = 2 * Math.exp(a[0]) * a[1];
        hessian[2] = 2 * Math.exp(a[0]);
        hessian[4] = 1;
    });

    private final Model model = new Model();
    private final Variable x = model.variable("x");

    @Test
    void exactDerivativesPassThroughTheChainRule() {
        ModelProblem problem = around(EXACT::apply, 1).newProblem();
        new Evaluation(problem, POINT).assertSameAs(reference(1));
        Evaluation.assertParameterDerivativesMatchDifferences(problem, 0, 0.6, POINT);
    }

    @Test
    void callsStandBesideBlocks() {
        new Evaluation(around(EXACT::apply, 400).newProblem(), POINT).assertSameAs(reference(400));
    }

    @Test
    void missingDerivativesComeFromDifferences() {
        Evaluation expected = reference(1);
        Evaluation bare = new Evaluation(around(BARE::apply, 1).newProblem(), POINT);
        Evaluation first = new Evaluation(around(WITH_GRADIENT::apply, 1).newProblem(), POINT);
        assertThat(bare.lagrangianGradient).containsExactly(expected.lagrangianGradient, within(1e-8));
        for (int j = 0; j < POINT.length; j++) {
            assertThat(bare.hessian[j]).containsExactly(expected.hessian[j], within(1e-5));
            assertThat(first.hessian[j]).containsExactly(expected.hessian[j], within(1e-8));
        }
    }

    @Test
    void theSolverIsToldOfGradientsThatTheUserWrote() {
        assertThat(mayBeBlamed(around(BARE::apply, 1))).isFalse();
        assertThat(mayBeBlamed(around(WITH_GRADIENT::apply, 400))).isTrue();
        Expression unused = EXACT.apply(x, x, x);
        model.minimize(x.squared());
        assertThat(mayBeBlamed(model.compile())).isFalse();
        model.subjectTo(unused.atMost(1));
        assertThat(mayBeBlamed(model.compile())).isTrue();
    }

    @Test
    void differencesTurnAtTheEdgeOfTheDomainAndFollowTheTypicalSize() {
        UserFunction decay = UserFunction.of("decay", 1, a -> {
            if (a[0] < 0) {
                throw new EvaluationException("negative");
            }
            return Math.exp(-a[0] / 1e-9);
        });
        model.minimize(decay.withTypicalSizes(1e-9).apply(x));
        ModelProblem problem = model.compile().newProblem();
        assertThat(new Evaluation(problem, 0).gradient[0]).isCloseTo(-1e9, within(1.0));
        assertThat(new Evaluation(problem, 0).hessian[0][0]).isCloseTo(1e18, within(1e14));
        assertThat(problem.objective(new double[] {-1})).isNaN();
    }

    @Test
    void anUndefinedCallInAnUntakenBranchPlaysNoPart() {
        UserFunction root = UserFunction.of("root", 1, a -> Math.sqrt(a[0]));
        model.minimize(ifElse(x.atLeast(0), root.apply(x), x.squared()));
        Evaluation at = new Evaluation(model.compile().newProblem(), -3);
        assertThat(new double[] {at.objective, at.gradient[0], at.hessian[0][0]})
                .containsExactly(9, -6, 2);
    }

    @Test
    void aProblemSurvivesCodeThatThrowsOrSpoilsItsArguments() {
        AtomicBoolean fails = new AtomicBoolean(true);
        UserFunction square = UserFunction.of("square", 1, a -> a[0] *= a[0]).withHessian((a, hessian) -> {
            if (fails.getAndSet(false)) {
                throw new ArithmeticException("once");
            }
            hessian[0] += 2;
        });
        model.minimize(square.apply(x));
        ModelProblem problem = model.compile().newProblem();
        assertThatThrownBy(() -> new Evaluation(problem, 3)).hasMessage("once");
        Evaluation at = new Evaluation(problem, 3);
        assertThat(new double[] {at.objective, at.gradient[0], at.hessian[0][0]})
                .containsExactly(new double[] {9, 6, 2}, within(1e-9));
    }

    @Test
    void theCodeTravelsWithACompiledModel() throws Exception {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new ObjectOutputStream(bytes).writeObject(around(EXACT::apply, 1));
        Object copy = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        new Evaluation(((CompiledModel) copy).newProblem(), POINT).assertSameAs(reference(1));
    }

    @Test
    void misuseIsRefusedByName(@TempDir Path folder) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> BARE.apply(x))
                .withMessageContaining("the function f must be 3, but is 1");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> UserFunction.of("g", 0, a -> 1))
                .withMessageContaining("g has 0 arguments");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> BARE.withTypicalSizes(1, 0, 1))
                .withMessageContaining("finite and positive");
        model.minimize(BARE.apply(x, x, x));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> NlFile.write(model, folder.resolve("m.nl")))
                .withMessageContaining("the function f, which a .nl file cannot hold");
        assertThat(folder).isEmptyDirectory();
    }

    private static boolean mayBeBlamed(CompiledModel compiled) {
        return compiled.newProblem().capability(ModelAccess.class).orElseThrow().hasUsersDerivatives();
    }

    private static Evaluation reference(int terms) {
        Function<Expression[], Expression> written =
                a -> exp(a[0]).times(a[1].squared()).plus(a[1].times(a[2]));
        return new Evaluation(around(written, terms).newProblem(), POINT);
    }

    /** Uses a function on sums, repeated arguments, parameters, numbers and its own result. */
    private static CompiledModel around(Function<Expression[], Expression> f, int terms) {
        Model model = new Model();
        Variable[] v = model.variables("v", POINT.length);
        Parameter p = model.parameter("p", 0.6);
        Expression inner = f.apply(new Expression[] {v[0].plus(v[1]), sin(v[2]), v[0].times(p)});
        Expression filler = sum(terms, i -> sin(v[0].times(v[1].plus(i))));
        model.minimize(inner.squared().plus(filler));
        Expression[][] calls = {
            {v[1], v[1], v[1].times(2)}, {p, inner, constant(2)}, {p, p, p}, {constant(0), constant(1), constant(2)}
        };
        Arrays.stream(calls).forEach(call -> model.subjectTo(f.apply(call).atMost(1)));
        return model.compile();
    }
}
