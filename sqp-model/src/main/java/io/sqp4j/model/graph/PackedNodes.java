package io.sqp4j.model.graph;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.zip.DataFormatException;
import java.util.zip.Deflater;
import java.util.zip.Inflater;

/**
 * The nodes of a graph at rest, without loss. A model over data says the same thing again and again if near operands
 * are counted backwards from their user. So a node is two bytes, which point into tables of recent forms and of recent
 * constants, and only what those tables lack is spelt out.
 */
final class PackedNodes implements Serializable {
    private static final long serialVersionUID = 1;

    /** Operands further back are quantities of the whole model, and it is their own index that repeats. */
    private static final int NEAR = 1024;

    private static final int TABLE_BITS = 7;
    private static final int TABLE_SIZE = 1 << TABLE_BITS;
    private static final int INDEX_BITS = 14;
    private static final int PAGE_BYTES = 1 << 16;
    private static final int LONGEST_NODE = 3 + 2 * Integer.BYTES + Long.BYTES;

    /** Later pages are also deflated, to about a third. For the first megabyte that is not worth the time. */
    private static final int PLAIN_PAGES = 16;

    private final ArrayList<byte[]> pages = new ArrayList<>();

    PackedNodes(Graph graph) {
        Tables tables = new Tables();
        ByteBuffer page = ByteBuffer.allocate(PAGE_BYTES);
        for (int node = 0; node < graph.size(); node++) {
            if (page.remaining() < LONGEST_NODE) {
                store(page);
            }
            long operands = ((long) encode(graph.left(node), node) << Integer.SIZE)
                    | Integer.toUnsignedLong(encode(graph.right(node), node));
            tables.writeForm(graph.op(node), operands, page);
            tables.writeConstant(Double.doubleToRawLongBits(graph.constantOf(node)), page);
        }
        store(page);
    }

    void unpack(byte[] ops, int[] lefts, int[] rights, double[] constants) {
        Tables tables = new Tables();
        int node = 0;
        for (int number = 0; number < pages.size(); number++) {
            for (ByteBuffer page = load(number); page.hasRemaining(); node++) {
                int form = tables.readForm(page);
                ops[node] = tables.ops[form];
                lefts[node] = decode((int) (tables.operands[form] >> Integer.SIZE), node);
                rights[node] = decode((int) tables.operands[form], node);
                constants[node] = Double.longBitsToDouble(tables.readConstant(page));
            }
        }
    }

    /** Keeps a copy of a page, and clears it. */
    private void store(ByteBuffer page) {
        byte[] bytes = new byte[page.position()];
        page.flip().get(bytes).clear();
        if (pages.size() < PLAIN_PAGES) {
            pages.add(bytes);
            return;
        }
        Deflater deflater = new Deflater(Deflater.BEST_SPEED);
        try {
            deflater.setInput(bytes);
            deflater.finish();
            // Deflation adds far less than this to what it cannot shrink.
            byte[] packed = new byte[2 * PAGE_BYTES];
            pages.add(Arrays.copyOf(packed, deflater.deflate(packed)));
        } finally {
            deflater.end();
        }
    }

    private ByteBuffer load(int number) {
        if (number < PLAIN_PAGES) {
            return ByteBuffer.wrap(pages.get(number));
        }
        Inflater inflater = new Inflater();
        try {
            inflater.setInput(pages.get(number));
            byte[] bytes = new byte[PAGE_BYTES];
            return ByteBuffer.wrap(bytes, 0, inflater.inflate(bytes));
        } catch (DataFormatException impossible) {
            throw new AssertionError(impossible);
        } finally {
            inflater.end();
        }
    }

    private static int encode(int operand, int node) {
        return operand < node && node - operand <= NEAR ? operand - node : operand;
    }

    private static int decode(int code, int node) {
        return code < 0 ? node + code : code;
    }

    /** The writer and the reader fill these alike. The complement of a place announces its new content. */
    private static final class Tables {
        final byte[] ops = new byte[TABLE_SIZE];
        final long[] operands = new long[TABLE_SIZE];
        private final long[] constants = new long[TABLE_SIZE];

        /** The writer's index of the forms. It is sparse, or two forms of one expression would evict each other. */
        private final byte[] placeByKey = new byte[1 << INDEX_BITS];

        private int newForms;

        void writeForm(byte op, long both, ByteBuffer page) {
            int key = hash(both * Repeats.MIXER + op, INDEX_BITS);
            int place = placeByKey[key];
            if (ops[place] == op && operands[place] == both) {
                page.put((byte) place);
                return;
            }
            place = newForms++ % TABLE_SIZE;
            placeByKey[key] = (byte) place;
            ops[place] = op;
            operands[place] = both;
            page.put((byte) ~place).put(op).putLong(both);
        }

        int readForm(ByteBuffer page) {
            int place = page.get();
            if (place >= 0) {
                return place;
            }
            ops[~place] = page.get();
            operands[~place] = page.getLong();
            return ~place;
        }

        void writeConstant(long bits, ByteBuffer page) {
            int place = hash(bits, TABLE_BITS);
            if (constants[place] == bits) {
                page.put((byte) place);
            } else {
                constants[place] = bits;
                page.put((byte) ~place).putLong(bits);
            }
        }

        long readConstant(ByteBuffer page) {
            int place = page.get();
            if (place < 0) {
                place = ~place;
                constants[place] = page.getLong();
            }
            return constants[place];
        }

        private static int hash(long key, int bits) {
            return (int) (((key ^ (key >>> Integer.SIZE)) * Repeats.MIXER) >>> (Long.SIZE - bits));
        }
    }
}
