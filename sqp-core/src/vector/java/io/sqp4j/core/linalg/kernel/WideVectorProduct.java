package io.sqp4j.core.linalg.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link VectorProduct} for 32 registers: four vectors of rows by six columns, which loads less for each multiplication.
 * In the names, the first digit is the vector and the second the column.
 */
final class WideVectorProduct {
    private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
    private static final int LANES = SPECIES.length();

    private WideVectorProduct() {}

    static void subtract(int depth, double[] a, int aAt, double[] b, int bAt, double[] c, int cAt, int stride) {
        if (depth == 0) {
            return;
        }
        DoubleVector c00 = DoubleVector.zero(SPECIES);
        DoubleVector c10 = c00;
        DoubleVector c20 = c00;
        DoubleVector c30 = c00;
        DoubleVector c01 = c00;
        DoubleVector c11 = c00;
        DoubleVector c21 = c00;
        DoubleVector c31 = c00;
        DoubleVector c02 = c00;
        DoubleVector c12 = c00;
        DoubleVector c22 = c00;
        DoubleVector c32 = c00;
        DoubleVector c03 = c00;
        DoubleVector c13 = c00;
        DoubleVector c23 = c00;
        DoubleVector c33 = c00;
        DoubleVector c04 = c00;
        DoubleVector c14 = c00;
        DoubleVector c24 = c00;
        DoubleVector c34 = c00;
        DoubleVector c05 = c00;
        DoubleVector c15 = c00;
        DoubleVector c25 = c00;
        DoubleVector c35 = c00;
        for (int k = 0; k < depth; k++) {
            DoubleVector a0 = DoubleVector.fromArray(SPECIES, a, aAt + k * 4 * LANES);
            DoubleVector a1 = DoubleVector.fromArray(SPECIES, a, aAt + k * 4 * LANES + LANES);
            DoubleVector a2 = DoubleVector.fromArray(SPECIES, a, aAt + k * 4 * LANES + 2 * LANES);
            DoubleVector a3 = DoubleVector.fromArray(SPECIES, a, aAt + k * 4 * LANES + 3 * LANES);
            DoubleVector factor = DoubleVector.broadcast(SPECIES, b[bAt + k * 6]);
            c00 = a0.fma(factor, c00);
            c10 = a1.fma(factor, c10);
            c20 = a2.fma(factor, c20);
            c30 = a3.fma(factor, c30);
            factor = DoubleVector.broadcast(SPECIES, b[bAt + k * 6 + 1]);
            c01 = a0.fma(factor, c01);
            c11 = a1.fma(factor, c11);
            c21 = a2.fma(factor, c21);
            c31 = a3.fma(factor, c31);
            factor = DoubleVector.broadcast(SPECIES, b[bAt + k * 6 + 2]);
            c02 = a0.fma(factor, c02);
            c12 = a1.fma(factor, c12);
            c22 = a2.fma(factor, c22);
            c32 = a3.fma(factor, c32);
            factor = DoubleVector.broadcast(SPECIES, b[bAt + k * 6 + 3]);
            c03 = a0.fma(factor, c03);
            c13 = a1.fma(factor, c13);
            c23 = a2.fma(factor, c23);
            c33 = a3.fma(factor, c33);
            factor = DoubleVector.broadcast(SPECIES, b[bAt + k * 6 + 4]);
            c04 = a0.fma(factor, c04);
            c14 = a1.fma(factor, c14);
            c24 = a2.fma(factor, c24);
            c34 = a3.fma(factor, c34);
            factor = DoubleVector.broadcast(SPECIES, b[bAt + k * 6 + 5]);
            c05 = a0.fma(factor, c05);
            c15 = a1.fma(factor, c15);
            c25 = a2.fma(factor, c25);
            c35 = a3.fma(factor, c35);
        }
        int at = cAt;
        DoubleVector.fromArray(SPECIES, c, at).sub(c00).intoArray(c, at);
        DoubleVector.fromArray(SPECIES, c, at + LANES).sub(c10).intoArray(c, at + LANES);
        DoubleVector.fromArray(SPECIES, c, at + 2 * LANES).sub(c20).intoArray(c, at + 2 * LANES);
        DoubleVector.fromArray(SPECIES, c, at + 3 * LANES).sub(c30).intoArray(c, at + 3 * LANES);
        at += stride;
        DoubleVector.fromArray(SPECIES, c, at).sub(c01).intoArray(c, at);
        DoubleVector.fromArray(SPECIES, c, at + LANES).sub(c11).intoArray(c, at + LANES);
        DoubleVector.fromArray(SPECIES, c, at + 2 * LANES).sub(c21).intoArray(c, at + 2 * LANES);
        DoubleVector.fromArray(SPECIES, c, at + 3 * LANES).sub(c31).intoArray(c, at + 3 * LANES);
        at += stride;
        DoubleVector.fromArray(SPECIES, c, at).sub(c02).intoArray(c, at);
        DoubleVector.fromArray(SPECIES, c, at + LANES).sub(c12).intoArray(c, at + LANES);
        DoubleVector.fromArray(SPECIES, c, at + 2 * LANES).sub(c22).intoArray(c, at + 2 * LANES);
        DoubleVector.fromArray(SPECIES, c, at + 3 * LANES).sub(c32).intoArray(c, at + 3 * LANES);
        at += stride;
        DoubleVector.fromArray(SPECIES, c, at).sub(c03).intoArray(c, at);
        DoubleVector.fromArray(SPECIES, c, at + LANES).sub(c13).intoArray(c, at + LANES);
        DoubleVector.fromArray(SPECIES, c, at + 2 * LANES).sub(c23).intoArray(c, at + 2 * LANES);
        DoubleVector.fromArray(SPECIES, c, at + 3 * LANES).sub(c33).intoArray(c, at + 3 * LANES);
        at += stride;
        DoubleVector.fromArray(SPECIES, c, at).sub(c04).intoArray(c, at);
        DoubleVector.fromArray(SPECIES, c, at + LANES).sub(c14).intoArray(c, at + LANES);
        DoubleVector.fromArray(SPECIES, c, at + 2 * LANES).sub(c24).intoArray(c, at + 2 * LANES);
        DoubleVector.fromArray(SPECIES, c, at + 3 * LANES).sub(c34).intoArray(c, at + 3 * LANES);
        at += stride;
        DoubleVector.fromArray(SPECIES, c, at).sub(c05).intoArray(c, at);
        DoubleVector.fromArray(SPECIES, c, at + LANES).sub(c15).intoArray(c, at + LANES);
        DoubleVector.fromArray(SPECIES, c, at + 2 * LANES).sub(c25).intoArray(c, at + 2 * LANES);
        DoubleVector.fromArray(SPECIES, c, at + 3 * LANES).sub(c35).intoArray(c, at + 3 * LANES);
    }
}
