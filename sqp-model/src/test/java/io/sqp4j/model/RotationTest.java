package io.sqp4j.model;

import static io.sqp4j.model.Functions.add;
import static io.sqp4j.model.Functions.concat;
import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.constants;
import static io.sqp4j.model.Functions.subtract;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class RotationTest {
    private static final Expression[] VECTOR = constants(1, 2, 3);

    private static double[] values(Expression[] vector) {
        return Formula.of(0, none -> vector).evaluate();
    }

    private static void assertValues(Expression[] vector, double... expected) {
        assertThat(values(vector)).containsExactly(expected, within(1e-14));
    }

    @Test
    void aThirdOfATurnAboutTheDiagonalTakesXToY() {
        assertValues(Rotation.ofQuaternion(constants(3, 3, 3, 3)).apply(VECTOR), 3, 1, 2);
        assertValues(Rotation.ofRodrigues(constants(4.0 / 3, 4.0 / 3, 4.0 / 3)).quaternion(), 0.5, 0.5, 0.5, 0.5);
    }

    @Test
    void aProductAppliesTheRightFactorFirstAndAnInverseUndoesIt() {
        Rotation a = Rotation.ofQuaternion(constants(0.3, -1, 0.2, 0.7));
        Rotation b = Rotation.ofRodrigues(constants(0.5, 2, -1));
        assertValues(a.times(b).apply(VECTOR), values(a.apply(b.apply(VECTOR))));
        assertValues(a.inverse().apply(a.apply(VECTOR)), 1, 2, 3);
        assertValues(b.times(b.inverse()).error(), 0, 0, 0);
    }

    @Test
    void thePlaneTurnsAsSpaceDoesAboutZ() {
        Rotation planar = Rotation.ofAngle(constant(0.9))
                .times(Rotation.ofAngle(constant(0.2)).inverse());
        Rotation spatial = Rotation.ofQuaternion(planar.quaternion());
        assertValues(concat(planar.apply(constants(1, 2)), constants(3)), values(spatial.apply(VECTOR)));
        assertValues(spatial.error(), 0, 0, 2 * Math.sin(0.35));
    }

    @Test
    void aPlanarErrorIgnoresWholeTurns() {
        assertValues(Rotation.ofAngle(constant(4 * Math.PI - 3)).error(), -3);
        assertValues(Rotation.ofAngle(constant(-2 * Math.PI + 3)).error(), 3);
    }

    @Test
    void aSpatialErrorIgnoresTheSignOfTheQuaternion() {
        for (double sign : new double[] {1, -1}) {
            Formula error = Formula.of(4, q -> Rotation.ofQuaternion(q).error());
            assertThat(error.evaluate(0.8 * sign, 0, -0.6 * sign, 0))
                    .containsExactly(new double[] {0, -1.2, 0}, within(1e-14));
            assertValues(Rotation.ofQuaternion(constants(sign, 0, 0, 0)).error(), 0, 0, 0);
        }
    }

    @Test
    void vectorsAddAndSubtract() {
        assertValues(subtract(add(VECTOR, VECTOR), constants(1, 0, 7)), 1, 4, -1);
        assertThatThrownBy(() -> add(VECTOR, constants(1))).hasMessageContaining("lengths 3 and 1");
    }

    @Test
    void wrongDimensionsAreRefused() {
        Rotation planar = Rotation.ofAngle(constant(1));
        assertThatThrownBy(() -> planar.apply(VECTOR)).hasMessageContaining("the plane has 3 entries; it needs 2");
        assertThatThrownBy(() -> planar.times(Rotation.ofRodrigues(VECTOR))).hasMessageContaining("with one of space");
        assertThatThrownBy(() -> Rotation.ofQuaternion(VECTOR)).hasMessageContaining("needs 4");
        assertThatThrownBy(() -> Rotation.ofQuaternion(constants(0, 0, 0, 0))).hasMessageContaining("no rotation");
    }
}
