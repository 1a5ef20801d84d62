package io.sqp4j.bench.geometry;

import static io.sqp4j.model.Functions.concat;
import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.constants;
import static io.sqp4j.model.Functions.subtract;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Loss;
import io.sqp4j.ResidualBlock;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Rotation;
import io.sqp4j.model.Variable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;

/** Reads a pose graph in the plane or in space from a g2o file. Pose 0 is held, and each edge is a residual block. */
final class PoseGraph {
    /** The first three variables are the position and, in the plane, the heading. */
    @SuppressWarnings("ArrayRecordComponent") // Poses are never compared.
    private record Pose(Variable[] variables, Expression[] position, Rotation rotation) {}

    private final Model model;
    private final Words words;
    private final TreeMap<Integer, Pose> poses = new TreeMap<>();

    private PoseGraph(Model model, Words words) {
        this.model = model;
        this.words = words;
    }

    /** Writes the graph into a model, and returns the first three variables of the second, the middle and the last pose. */
    static int[] read(Words words, Loss loss, Model model) throws IOException {
        PoseGraph graph = new PoseGraph(model, words);
        while (words.nextLine()) {
            String kind = words.word();
            try {
                switch (kind) {
                    case "VERTEX_SE2" -> graph.readPose(2);
                    case "VERTEX_SE3:QUAT" -> graph.readPose(3);
                    case "EDGE_SE2" -> graph.readEdge(2, loss);
                    case "EDGE_SE3:QUAT" -> graph.readEdge(3, loss);
                    default -> {}
                }
            } catch (InvalidProblemException refusal) {
                throw words.fault(String.valueOf(refusal.getMessage()));
            }
        }
        List<Pose> all = new ArrayList<>(graph.poses.values());
        if (all.size() < 2) {
            throw words.fault("the file has fewer than two poses");
        }
        return List.of(all.get(1), all.get(all.size() / 2), all.get(all.size() - 1)).stream()
                .flatMap(pose -> Arrays.stream(pose.variables, 0, 3))
                .mapToInt(Variable::index)
                .toArray();
    }

    private void readPose(int dimension) throws IOException {
        int id = words.index(Integer.MAX_VALUE);
        Variable[] variables = model.variables("pose" + id, freedom(dimension));
        double[] start = Arrays.copyOf(words.numbers(3), variables.length);
        for (int k = 0; k < start.length; k++) {
            variables[k].start(start[k]);
            if (id == 0) {
                variables[k].bounds(start[k], start[k]);
            }
        }
        Rotation rotation = dimension == 2
                ? Rotation.ofAngle(variables[2])
                : quaternion().times(Rotation.ofRodrigues(Arrays.copyOfRange(variables, 3, 6)));
        if (poses.put(id, new Pose(variables, Arrays.copyOf(variables, dimension), rotation)) != null) {
            throw words.fault("pose " + id + " is given twice");
        }
    }

    private void readEdge(int dimension, Loss loss) throws IOException {
        Pose from = pose();
        Pose to = pose();
        Expression[] move = constants(words.numbers(dimension));
        Rotation turn = dimension == 2 ? Rotation.ofAngle(constant(words.number())) : quaternion();
        double[][] information = new double[freedom(dimension)][freedom(dimension)];
        for (int i = 0; i < information.length; i++) {
            for (int j = i; j < information.length; j++) {
                information[i][j] = words.number();
                information[j][i] = information[i][j];
            }
        }
        Rotation back = from.rotation.inverse();
        model.addResiduals(
                ResidualBlock.of(information, loss),
                concat(
                        subtract(back.apply(subtract(to.position, from.position)), move),
                        turn.inverse().times(back.times(to.rotation)).error()));
    }

    private Pose pose() throws IOException {
        int id = words.index(Integer.MAX_VALUE);
        Pose pose = poses.get(id);
        if (pose == null) {
            throw words.fault("an edge names pose " + id + ", which no earlier line gives");
        }
        return pose;
    }

    /** The file has w last. */
    private Rotation quaternion() throws IOException {
        double[] q = words.numbers(4);
        return Rotation.ofQuaternion(constants(q[3], q[0], q[1], q[2]));
    }

    private static int freedom(int dimension) {
        return dimension == 2 ? 3 : 6;
    }
}
