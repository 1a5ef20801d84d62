package io.sqp4j.core.linalg.ordering;

/** Operations on a forest given by each node's parent, in which a parent's number is above its children's. */
public final class Forest {
    /** The parent of a root. */
    public static final int NO_PARENT = -1;

    private Forest() {}

    /**
     * Returns each node's place in a postorder. The largest subtree of a node comes first, so that few results wait on
     * a stack while a deep branch is worked through.
     */
    public static int[] postorderPlaces(int[] parent, int count) {
        int[] subtreeSize = new int[count];
        int[] largestChildSize = new int[count];
        for (int node = 0; node < count; node++) {
            subtreeSize[node]++;
            int above = parent[node];
            if (above != NO_PARENT) {
                subtreeSize[above] += subtreeSize[node];
                largestChildSize[above] = Math.max(largestChildSize[above], subtreeSize[node]);
            }
        }
        int[] place = new int[count];
        int[] freeEnd = new int[count];
        int rootsEnd = count;
        for (int node = count - 1; node >= 0; node--) {
            int above = parent[node];
            int end;
            if (above == NO_PARENT) {
                end = rootsEnd;
                rootsEnd -= subtreeSize[node];
            } else if (subtreeSize[node] == largestChildSize[above]) {
                largestChildSize[above] = 0;
                end = place[above] + 1 - subtreeSize[above] + subtreeSize[node];
            } else {
                end = freeEnd[above];
                freeEnd[above] -= subtreeSize[node];
            }
            place[node] = end - 1;
            freeEnd[node] = end - 1;
        }
        return place;
    }

    /** Returns the parents after each node has moved to its place. */
    public static int[] renumber(int[] parent, int[] place) {
        int[] renumbered = new int[place.length];
        for (int node = 0; node < place.length; node++) {
            renumbered[place[node]] = parent[node] == NO_PARENT ? NO_PARENT : place[parent[node]];
        }
        return renumbered;
    }

    /** Returns the inverse of a permutation. */
    public static int[] inverse(int[] permutation) {
        int[] inverse = new int[permutation.length];
        for (int i = 0; i < permutation.length; i++) {
            inverse[permutation[i]] = i;
        }
        return inverse;
    }

    /** Returns the permutation that moves nothing. */
    public static int[] identity(int size) {
        int[] identity = new int[size];
        for (int i = 0; i < size; i++) {
            identity[i] = i;
        }
        return identity;
    }
}
