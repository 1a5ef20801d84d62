package io.sqp4j.core.linalg.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.Kernel;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BandTest {
    @ParameterizedTest
    @CsvSource({"1,1,1", "32,6,5", "33,7,1", "65,65,16", "47,13,31", "190,9,256"})
    void everyBandGivesTheRightProductInTheSameBits(int rows, int columns, int depth) {
        Block a = random(rows, depth);
        Block b = random(columns, depth);
        Block plain = random(rows, columns);
        new Kernel().subtractProduct(plain, a, b, false);
        assertBandsAgree(plain, band -> {
            Block c = random(rows, columns);
            Slivers slivers = packed(b);
            // Two bands, so that the second does not begin at the top.
            for (int[] cut : new int[][] {{0, rows / 3}, {rows / 3, rows}}) {
                band.load(a, cut[0], cut[1]);
                for (int j = 0; j < columns; j += Slivers.HEIGHT) {
                    band.subtract(c, slivers, j, cut[0]);
                }
            }
            return c;
        });
    }

    @ParameterizedTest
    @CsvSource({"1,1", "32,6", "33,5", "70,13", "100,64"})
    void everyBandSolvesWithATriangleInTheSameBits(int rows, int width) {
        Block l = random(width, width);
        for (int j = 0; j < width; j++) {
            // Neither the diagonal nor what is above it may be used.
            Arrays.fill(l.values, l.index(0, j), l.index(j + 1, j), Double.NaN);
            for (int i = j + 1; i < width; i++) {
                l.values[l.index(i, j)] /= width;
            }
        }
        Block plain = random(rows, width);
        new Kernel().solveTransposed(plain, l);
        assertBandsAgree(plain, band -> {
            Block x = random(rows, width);
            band.load(x, 0, rows);
            band.solveTransposed(packed(l), x);
            return x;
        });
    }

    private static void assertBandsAgree(Block expected, Function<Band, Block> work) {
        double[] scalar = work.apply(new SliverBand(false)).values;
        assertThat(scalar).containsExactly(expected.values, within(1e-12));
        assertThat(work.apply(new ColumnBand()).values).isEqualTo(scalar);

        assumeTrue(ScalarProduct.FUSED, "this processor has no fused multiply-add");
        assertThat(VectorSupport.isOffered())
                .as("the build adds the incubator module")
                .isTrue();
        assertThat(work.apply(new SliverBand(true)).values).isEqualTo(scalar);
    }

    private static Slivers packed(Block b) {
        Slivers slivers = new Slivers();
        slivers.begin(b);
        slivers.pack(0, b.rows);
        return slivers;
    }

    private static Block random(int rows, int columns) {
        double[] values =
                new Random(rows).doubles(3 + (rows + 2) * columns, -1, 1).toArray();
        return new Block().on(values, 3, rows + 2, rows, columns);
    }
}
