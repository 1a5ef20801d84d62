package io.sqp4j.model;

import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.cos;
import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.sin;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.model.graph.Op;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A rotation of the plane or of space, made of expressions. Immutable. An unknown one in space needs three variables and no
 * constraint:
 *
 * <pre>{@code
 * Rotation attitude = Rotation.ofQuaternion(constants(w, x, y, z)).times(Rotation.ofRodrigues(m.variables("turn", 3)));
 * }</pre>
 *
 * <p>A vector of the wrong length, or mixing the plane with space, throws {@link InvalidProblemException}.
 */
public final class Rotation {
    private static final double TURN = 2 * Math.PI;

    /** The angle alone, or the unit quaternion's w, x, y and z. */
    private final Expression[] parts;

    /** Made on first use, and then shared by all the vectors that this turns. */
    private volatile Expression @Nullable [][] matrix;

    private Rotation(Expression... parts) {
        this.parts = parts;
    }

    /** Returns the rotation of the plane by an angle, in radians and anticlockwise. */
    public static Rotation ofAngle(Expression angle) {
        return new Rotation(angle);
    }

    /** Returns the rotation of space by Hamilton's quaternion w, x, y, z. That is normalised, so it must not be 0. */
    public static Rotation ofQuaternion(Expression... quaternion) {
        requireLength("a quaternion", quaternion, 4);
        Expression length = Functions.norm(quaternion);
        if (length.isNumber(0)) {
            throw new InvalidProblemException("a quaternion is 0, which is no rotation");
        }
        return new Rotation(
                Arrays.stream(quaternion).map(part -> part.dividedBy(length)).toArray(Expression[]::new));
    }

    /**
     * Returns the rotation of space about a vector whose length is 4 tan(angle / 4), which for a small angle is the angle. These
     * modified Rodrigues parameters are smooth at 0 and reach every rotation within a length of 4.
     */
    public static Rotation ofRodrigues(Expression... vector) {
        requireLength("a vector of Rodrigues parameters", vector, 3);
        Expression factor = constant(8).dividedBy(dot(vector, vector).plus(16));
        return new Rotation(
                factor.times(4).minus(1), factor.times(vector[0]), factor.times(vector[1]), factor.times(vector[2]));
    }

    /** Returns the rotation that applies the other one first, and then this. */
    public Rotation times(Rotation other) {
        if (parts.length != other.parts.length) {
            throw new InvalidProblemException("a rotation of the plane is combined with one of space");
        }
        Expression[] p = parts;
        Expression[] q = other.parts;
        if (isPlanar()) {
            return new Rotation(p[0].plus(q[0]));
        }
        Expression[] product = new Expression[4];
        product[0] = p[0].times(q[0]);
        for (int i = 1; i <= 3; i++) {
            int j = i % 3 + 1;
            int k = j % 3 + 1;
            product[0] = product[0].minus(p[i].times(q[i]));
            product[i] = p[0].times(q[i])
                    .plus(p[i].times(q[0]))
                    .plus(p[j].times(q[k]))
                    .minus(p[k].times(q[j]));
        }
        return new Rotation(product);
    }

    /** Returns the rotation that undoes this. */
    public Rotation inverse() {
        Expression[] inverse = parts.clone();
        for (int i = isPlanar() ? 0 : 1; i < inverse.length; i++) {
            inverse[i] = parts[i].negated();
        }
        return new Rotation(inverse);
    }

    /** Returns a vector, rotated. */
    public Expression[] apply(Expression... vector) {
        requireLength("a vector to rotate in " + (isPlanar() ? "the plane" : "space"), vector, isPlanar() ? 2 : 3);
        Expression[][] rows = matrix;
        if (rows == null) {
            rows = isPlanar() ? planarMatrix(parts[0]) : spatialMatrix(parts);
            matrix = rows;
        }
        return Arrays.stream(rows).map(row -> dot(row, vector)).toArray(Expression[]::new);
    }

    /**
     * Returns how far this is from no rotation, as residuals in radians. In the plane that is the angle alone, brought within ±π. In
     * space it is twice the quaternion's x, y and z, with the sign that makes w ≥ 0: the axis times 2 sin(angle / 2), for an angle up to π.
     */
    public Expression[] error() {
        if (isPlanar()) {
            Expression turns = parts[0].times(1 / TURN).plus(0.5).apply(Op.FLOOR, 0);
            return new Expression[] {parts[0].add(-TURN, turns)};
        }
        // The floor is -1 for a negative w, and otherwise 0. Unlike a condition, it gives the model no kink to lift.
        Expression factor = parts[0].times(0.5).apply(Op.FLOOR, 0).times(4).plus(2);
        return new Expression[] {parts[1].times(factor), parts[2].times(factor), parts[3].times(factor)};
    }

    /** Returns the unit quaternion w, x, y, z. The plane turns about z. */
    public Expression[] quaternion() {
        if (!isPlanar()) {
            return parts.clone();
        }
        Expression half = parts[0].times(0.5);
        return new Expression[] {cos(half), constant(0), constant(0), sin(half)};
    }

    private boolean isPlanar() {
        return parts.length == 1;
    }

    private static Expression[][] planarMatrix(Expression angle) {
        Expression cos = cos(angle);
        Expression sin = sin(angle);
        return new Expression[][] {{cos, sin.negated()}, {sin, cos}};
    }

    private static Expression[][] spatialMatrix(Expression[] q) {
        Expression[] squares = {q[1].squared(), q[2].squared(), q[3].squared()};
        Expression[][] rows = new Expression[3][3];
        for (int i = 0; i < 3; i++) {
            int j = (i + 1) % 3;
            int k = (j + 1) % 3;
            Expression symmetric = q[j + 1].times(q[k + 1]);
            Expression skew = q[0].times(q[i + 1]);
            rows[i][i] = squares[j].plus(squares[k]).times(-2).plus(1);
            rows[j][k] = symmetric.minus(skew).times(2);
            rows[k][j] = symmetric.plus(skew).times(2);
        }
        return rows;
    }

    private static void requireLength(String what, Expression[] vector, int length) {
        if (vector.length != length) {
            throw new InvalidProblemException(what + " has " + vector.length + " entries; it needs " + length);
        }
    }
}
