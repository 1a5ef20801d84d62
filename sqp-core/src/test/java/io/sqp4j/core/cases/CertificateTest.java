package io.sqp4j.core.cases;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.cosh;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.sqrt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Certificate;
import io.sqp4j.Certificate.Objection.Kind;
import io.sqp4j.Certificate.Verdict;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Problem;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The certificate on its own, with answers that no search would give it. */
class CertificateTest {
    private final Model model = new Model();
    private final Variable x = model.variable("x");
    private final Variable y = model.variable("y");

    private Certificate at(double atX, double atY, double... multipliers) {
        return Certificate.of(model.compile().newProblem(), new double[] {atX, atY}, multipliers);
    }

    private static void assertRefused(Certificate certificate, Kind kind, String name) {
        assertThat(certificate.verdict()).as("%s", certificate).isEqualTo(Verdict.REFUSED);
        assertThat(certificate.objections().get(0).kind()).isEqualTo(kind);
        assertThat(certificate.objections().get(0).name()).isEqualTo(name);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, -0.5, 3, -1e4, 1e6, -1e6, -1e40})
    void multipliersAreOnlyEvidence(double multiplier) {
        model.minimize(x.minus(3).squared().plus(y.squared()));
        model.subjectTo("disc", x.squared().plus(y.squared()).atMost(4));

        assertThat(at(2, 0, multiplier).verdict()).isEqualTo(Verdict.OPTIMAL);
        assertThat(at(0.5, 1, multiplier).passed()).isFalse();
        assertThat(at(0, 2, multiplier).passed()).isFalse();
        assertRefused(at(2.001, 0, multiplier), Kind.VIOLATION, "disc");
    }

    @Test
    void theGapOfAQuadraticIsWhatIsLeftToGain() {
        model.minimize(x.minus(1).squared().times(5).plus(y.squared()));

        assertThat(at(1.2, 0).gap()).isCloseTo(0.2, within(1e-6));
        assertRefused(at(1.2, 0.01), Kind.DESCENT, "x");
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.5})
    void aMaximumIsRefused(double multiplier) {
        model.minimize(y);
        model.subjectTo(x.squared().plus(y.squared()).equalTo(1));

        assertThat(at(0, 1, multiplier).passed()).isFalse();
        assertThat(at(0, -1, multiplier).passed()).isTrue();
    }

    @Test
    void curvatureThatFadesAtOnceProvesNothing() {
        x.bounds(0, 1);
        y.bounds(0, 1);
        model.minimize(x.times(log(x)).minus(sqrt(y)));

        assertRefused(at(1e-9, 1), Kind.DESCENT, "x");
        assertRefused(at(1 / Math.E, 0), Kind.DESCENT, "y");
        assertThat(at(1 / Math.E, 1).passed()).isTrue();
    }

    @Test
    void aLargeConstantHidesNoSteepVariable() {
        model.minimize(x.times(1000).minus(3).squared().plus(1e6));

        assertRefused(at(0.002, 0), Kind.DESCENT, "x");
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.5, 0.8})
    void theApexOfANormPassesJustIfItHasASubgradient(double slope) {
        model.minimize(abs(norm(x, y)).plus(x.minus(y).times(slope)));

        assertThat(at(0, 0).passed()).isEqualTo(Math.hypot(slope, slope) < 1);
    }

    @Test
    void aMinimumOnAKinkThatIsNotInAConvexPositionPasses() {
        y.bounds(1, 2);
        model.minimize(abs(x).times(y).plus(y).plus(x.times(0.3)));

        assertThat(at(0, 1).passed()).isTrue();
        assertThat(at(0.1, 1).passed()).isFalse();
    }

    @Test
    void aBoundMayBeMissedOnlyByWhatSolversRelaxIt() {
        x.lowerBound(20);
        y.upperBound(1e-6);
        model.minimize(x.minus(y));

        assertThat(at(20 - 2e-7, 1e-6).passed()).isTrue();
        assertRefused(at(20 - 1e-4, 1e-6), Kind.BOUND, "x");
        assertRefused(at(20, 1.1e-6), Kind.BOUND, "y");
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1e4, 1e6, 1e9})
    void differencesJudgeAlikeAboutAnyOrigin(double origin) {
        Problem problem = Problem.builder(2)
                .minimize(p -> Math.cosh(p[0] - origin) + p[1] * p[1])
                .build();

        assertThat(Certificate.of(problem, new double[] {origin, 0}, new double[0])
                        .passed())
                .isTrue();
        assertThat(Certificate.of(problem, new double[] {origin + 1, 0}, new double[0])
                        .passed())
                .isFalse();
        assertThat(Certificate.of(problem, new double[] {origin, 1}, new double[0])
                        .passed())
                .isFalse();
    }

    @Test
    void anUndefinedPointAndBadArraysAreNamed() {
        model.minimize(log(x).plus(cosh(y)));

        assertRefused(at(-1, 0), Kind.UNDEFINED, "");
        assertThatThrownBy(() -> at(1, 0, 2))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("0 constraints");
        assertThatThrownBy(() -> at(1, Double.NaN))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("entry 1");
    }

    /** Any one limit on what counts as a speck would fall between the three flows of some junction, and upset it. */
    @Test
    void specksOfRoundOffAreLetOffAmongSmallFlowsOfEverySize() {
        model.subjectTo("dead end", x.plus(y).equalTo(0));
        int junctions = 60;
        double[] point = new double[2 + 3 * junctions];
        point[0] = 3e-17;
        point[1] = -2e-17;
        for (int k = 0; k < junctions; k++) {
            Variable[] flows = model.variables("flow" + k, 3);
            model.subjectTo(flows[0].plus(flows[1]).equalTo(flows[2]));
            for (int i = 0; i < 3; i++) {
                point[2 + 3 * k + i] = (i + 1) * Math.scalb(1.0, -k);
            }
        }

        assertThat(Certificate.of(model.compile().newProblem(), point, new double[1 + junctions])
                        .verdict())
                .isEqualTo(Verdict.OPTIMAL);
    }

    /** The product is far nearer to 0 than to its present value, but 0 is not what it should be. */
    @ParameterizedTest
    @ValueSource(doubles = {1e-9, 1e-8, 1e-7})
    void aTinyProductIsNotLetOffBecauseAFactorCouldVanish(double hydroxide) {
        model.subjectTo("water", x.times(y).equalTo(1e-14));

        assertRefused(at(0.02, hydroxide, 0), Kind.VIOLATION, "water");
    }

    @Test
    void theTermsOfANormAreThoseOfItsEntries() {
        model.subjectTo(Functions.norm(x.plus(2), x.times(2).plus(4)).atMost(y));
        model.minimize(y.plus(x.plus(3).squared().times(0.1)));

        assertThat(at(-2 - 5e-11, -5e-11, 0).verdict()).isEqualTo(Verdict.OPTIMAL);
    }
}
