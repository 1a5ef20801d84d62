package io.sqp4j.natives.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Option;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.core.linalg.dense.KktDevice;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.natives.BackendContract;
import io.sqp4j.natives.Entropy;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the cuda back end must do beyond the others, on the stand-ins and on a GPU: assemble, and eliminate variables. */
abstract class DeviceKktContract extends BackendContract {
    DeviceKktContract() {
        super("cuda");
    }

    /** The largest has more than one strip of A Aᵀ, and more than one staging buffer of A. */
    @ParameterizedTest
    @CsvSource({
        "1,0,1,0,0",
        "5,2,1,0,0",
        "300,90,1,0,0",
        "300,90,0.7,0,0",
        "300,90,1,0.1,0",
        "5,2,1,0,1",
        "300,90,0.7,0.1,0.8",
        "300,90,1,0,0.3",
        "1100,600,1,0,1"
    })
    void solvesWhatItAssembles(int variables, int rows, double fill, double leftOut, double eliminated) {
        Random random = new Random(variables);
        SparseRows hessian = sparse(variables, variables, eliminated > 0 ? 0 : fill, true, random);
        SparseRows jacobian = sparse(rows, variables, fill, false, random);
        int unknowns = variables + rows;
        double[] scale = random.doubles(unknowns, 0.5, 2).toArray();
        double[] added = new double[unknowns];
        double[] weights = new double[variables];
        int[] position = new int[unknowns];
        int order = 0;
        int primal = 0;
        for (int i = 0; i < unknowns; i++) {
            added[i] = i < variables ? 8 * Math.sqrt(variables) : -0.1;
            if (random.nextDouble() < leftOut) {
                scale[i] = 0;
            } else if (i < variables && random.nextDouble() < eliminated) {
                weights[i] = scale[i];
                scale[i] = 0;
            }
            position[i] = scale[i] == 0 ? -1 : order++;
            primal = i < variables ? order : primal;
        }
        double[] target = random.doubles(unknowns, -1, 1).toArray();
        double[] x = target.clone();
        double[] y = IntStream.range(0, unknowns)
                .filter(i -> position[i] >= 0)
                .mapToDouble(i -> x[i])
                .toArray();
        double[] scratch = new double[order * order];
        Arrays.fill(scratch, Double.NaN);

        KktDevice device = (KktDevice) factorization;
        device.assemble(hessian, jacobian, position, scale, added, eliminated > 0 ? weights : null);
        device.factor(scratch, order, primal);
        assertThat(device.zeroEigenvalues()).isZero();
        assertThat(device.negativeEigenvalues()).isEqualTo(order - primal);
        device.solve(x, y);

        // An eliminated variable has a diagonal of one, and its weight for its scale.
        double[] image = new double[unknowns];
        double[] both = new double[unknowns];
        for (int i = 0; i < unknowns; i++) {
            boolean isEliminated = i < variables && weights[i] != 0;
            x[i] = position[i] >= 0 ? y[position[i]] : x[i];
            image[i] = position[i] >= 0 ? added[i] * x[i] : x[i];
            both[i] = isEliminated ? weights[i] : scale[i];
        }
        addSymmetric(hessian, 0, scale, x, image);
        addSymmetric(jacobian, variables, both, x, image);
        assertThat(image).containsExactly(target, within(1e-11));
    }

    private static SparseRows sparse(int rows, int columns, double fill, boolean lower, Random random) {
        int[] starts = new int[rows + 1];
        IntStream.Builder pattern = IntStream.builder();
        for (int i = 0; i < rows; i++) {
            starts[i + 1] = starts[i];
            for (int j = 0; j < (lower ? i + 1 : columns); j++) {
                if (i == j || random.nextDouble() < fill) {
                    pattern.add(j);
                    starts[i + 1]++;
                }
            }
        }
        SparseRows matrix = new SparseRows(columns, starts, pattern.build().toArray());
        Arrays.setAll(matrix.values, k -> random.nextDouble(-1, 1));
        return matrix;
    }

    private static void addSymmetric(SparseRows block, int firstRow, double[] scale, double[] x, double[] image) {
        for (int row = 0; row < block.rowCount; row++) {
            for (int k = block.rowStart[row]; k < block.rowStart[row + 1]; k++) {
                int i = firstRow + row;
                int j = block.column[k];
                double entry = scale[i] * block.values[k] * scale[j];
                image[i] += entry * x[j];
                image[j] += i == j ? 0 : entry * x[i];
            }
        }
    }

    @Test
    void theRangeSpaceMethodTakesTheStepsOfJava() {
        Problem problem = Entropy.problem(300, 90);
        Result onDevice = Solver.create(options).solve(problem);
        Result onHost = Solver.create(options.with(Option.BACKEND, "java")).solve(problem);
        assertThat(onDevice.status()).isEqualTo(Status.OPTIMAL);
        assertThat(onDevice.iterations()).isEqualTo(onHost.iterations());
        assertThat(onDevice.point()).containsExactly(onHost.point(), within(1e-9));
    }
}
