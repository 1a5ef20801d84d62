package io.sqp4j.bench.geometry;

import static io.sqp4j.model.Functions.add;
import static io.sqp4j.model.Functions.constants;

import io.sqp4j.Loss;
import io.sqp4j.ResidualBlock;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Rotation;
import io.sqp4j.model.Variable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Reads a bundle adjustment. The file has the counts of cameras, points, observations and lenses; each observation's camera, point,
 * lens, u and v; each camera's rotation vector and translation; each point; and each lens's focal length and two radial distortions.
 * Nothing is held, so the scene is free to move, turn and grow.
 */
final class Bundle {
    private record Observation(int camera, int point, int lens, double u, double v) {}

    private Bundle() {}

    static void read(Words words, Loss loss, Model model) throws IOException {
        int cameraCount = words.index(Integer.MAX_VALUE);
        int pointCount = words.index(Integer.MAX_VALUE);
        int observationCount = words.index(Integer.MAX_VALUE);
        int lensCount = words.index(Integer.MAX_VALUE);
        List<Observation> observations = new ArrayList<>();
        while (observations.size() < observationCount) {
            observations.add(new Observation(
                    words.index(cameraCount),
                    words.index(pointCount),
                    words.index(lensCount),
                    words.number(),
                    words.number()));
        }
        List<Rotation> rotations = new ArrayList<>();
        List<Variable[]> translations = new ArrayList<>();
        for (int camera = 0; camera < cameraCount; camera++) {
            rotations.add(ofVector(words.numbers(3)).times(Rotation.ofRodrigues(model.variables("turn" + camera, 3))));
            translations.add(triple("translation" + camera, words, model));
        }
        List<Variable[]> points = new ArrayList<>();
        while (points.size() < pointCount) {
            points.add(triple("point" + points.size(), words, model));
        }
        List<Variable[]> lenses = new ArrayList<>();
        while (lenses.size() < lensCount) {
            lenses.add(triple("lens" + lenses.size(), words, model));
        }
        ResidualBlock pixel = ResidualBlock.of(2, loss);
        for (Observation seen : observations) {
            Expression[] p =
                    add(rotations.get(seen.camera).apply(points.get(seen.point)), translations.get(seen.camera));
            Variable[] lens = lenses.get(seen.lens);
            Expression a = p[0].dividedBy(p[2]);
            Expression b = p[1].dividedBy(p[2]);
            Expression radius = a.squared().plus(b.squared());
            Expression zoom = lens[0].times(
                    radius.times(lens[1].plus(radius.times(lens[2]))).plus(1));
            model.addResiduals(pixel, zoom.times(a).minus(seen.u), zoom.times(b).minus(seen.v));
        }
    }

    private static Variable[] triple(String name, Words words, Model model) throws IOException {
        Variable[] variables = model.variables(name, 3);
        for (Variable variable : variables) {
            variable.start(words.number());
        }
        return variables;
    }

    private static Rotation ofVector(double[] v) {
        double angle = Math.sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
        double factor = angle == 0 ? 0 : Math.sin(angle / 2) / angle;
        return Rotation.ofQuaternion(constants(Math.cos(angle / 2), factor * v[0], factor * v[1], factor * v[2]));
    }
}
