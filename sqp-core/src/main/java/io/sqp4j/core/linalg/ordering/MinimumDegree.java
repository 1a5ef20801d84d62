package io.sqp4j.core.linalg.ordering;

import java.util.Arrays;

/**
 * Approximate minimum degree (Amestoy, Davis and Duff, 1996), held to stages: no vertex is eliminated before all those
 * of lower stages.
 *
 * <p>An eliminated vertex becomes an element, which stands for the clique of its neighbours, so the graph never grows.
 * A variable's list holds its elements and then its variables; an element's list holds variables. Variables with equal
 * lists merge into one of greater weight.
 */
final class MinimumDegree {
    private static final long ABSORBED = 0;

    private static final int NONE = -1;
    private static final int UNLISTED = -2;

    private final int size;
    private final int[] stage;
    private final WorkMeter meter;
    private final int[] pool;
    private final int[] start;
    private final int[] length;
    private final int[] elementCount;
    /** Vertices that a variable stands for: negated while it is in the new element, zero once it is gone. */
    private final int[] weight;
    /** For a variable, a bound on the weight of its neighbours; for an element, the weight of its variables. */
    private final int[] degree;
    /** For an element next to the new one, {@code stamp} plus the weight of its variables outside the new one. */
    private final long[] mark;
    /** Links the vertices of a merged variable in a ring. */
    private final int[] nextMember;

    private final int[] hashHead;
    private final int[] hashNext;
    private final int[] hashOf;
    private final int[] order;
    private int ordered;
    private int poolEnd;
    private int currentStage = -1;
    private int newElementWeight;
    private long stamp = 2;

    /** The candidates, in doubly linked lists by degree. Among equals, the one added last comes out first. */
    private final int[] degreeHead;

    private final int[] degreeNext;
    private final int[] degreePrevious;
    private int lowestDegree;
    private int candidateCount;

    private MinimumDegree(Graph graph, int[] stage, WorkMeter meter) {
        this.stage = stage;
        this.meter = meter;
        size = graph.size;
        poolEnd = graph.arcCount();
        // Live lists never outgrow the graph; the rest is room for a new element and keeps compaction rare.
        pool = Arrays.copyOf(graph.neighbours, poolEnd + poolEnd / 4 + 2 * size);
        start = Arrays.copyOf(graph.start, size);
        length = new int[size];
        nextMember = Forest.identity(size);
        for (int vertex = 0; vertex < size; vertex++) {
            length[vertex] = graph.degree(vertex);
        }
        degree = length.clone();
        elementCount = new int[size];
        weight = new int[size];
        mark = new long[size];
        hashHead = new int[Integer.highestOneBit(size + 1)];
        hashNext = new int[size];
        hashOf = new int[size];
        order = new int[size];
        degreeHead = new int[size + 1];
        degreeNext = new int[size];
        degreePrevious = new int[size];
        Arrays.fill(degreeHead, NONE);
        Arrays.fill(degreePrevious, UNLISTED);
        Arrays.fill(weight, 1);
        Arrays.fill(mark, 1);
        Arrays.fill(hashHead, NONE);
    }

    /** Returns the vertices in order of elimination. Stages are small numbers from zero up. */
    static int[] order(Graph graph, int[] stage, WorkMeter meter) {
        MinimumDegree search = new MinimumDegree(graph, stage, meter);
        while (search.ordered < graph.size) {
            search.eliminateNext();
        }
        return search.order;
    }

    private void eliminateNext() {
        while (candidateCount == 0) {
            openNextStage();
        }
        int pivot = removeLowest();
        if (pool.length - poolEnd < size - ordered) {
            compactPool();
        }
        emit(pivot);
        formElement(pivot);
        int first = start[pivot];
        for (int at = first; at < poolEnd; at++) {
            discountFromElements(pool[at]);
        }
        for (int at = first; at < poolEnd; at++) {
            prune(pool[at], pivot);
        }
        stamp += size + 1;
        for (int at = first; at < poolEnd; at++) {
            mergeTwinsOf(pool[at]);
        }
        stamp++;
        closeElement(pivot);
    }

    private void openNextStage() {
        currentStage++;
        for (int vertex = size - 1; vertex >= 0; vertex--) {
            if (weight[vertex] > 0 && stage[vertex] == currentStage) {
                addCandidate(vertex);
            }
        }
        meter.add(size);
    }

    private void emit(int variable) {
        int member = variable;
        do {
            order[ordered++] = member;
            member = nextMember[member];
        } while (member != variable);
        weight[variable] = 0;
    }

    /** Writes the pivot's neighbours at the end of the pool, absorbing its elements. */
    private void formElement(int pivot) {
        int first = poolEnd;
        int variablesFrom = start[pivot] + elementCount[pivot];
        newElementWeight = 0;
        for (int at = start[pivot]; at < variablesFrom; at++) {
            int element = pool[at];
            collect(start[element], start[element] + length[element]);
            absorb(element);
        }
        collect(variablesFrom, start[pivot] + length[pivot]);
        start[pivot] = first;
    }

    private void collect(int from, int to) {
        for (int at = from; at < to; at++) {
            int variable = pool[at];
            if (weight[variable] > 0) {
                newElementWeight += weight[variable];
                weight[variable] = -weight[variable];
                pool[poolEnd++] = variable;
                removeCandidate(variable);
            }
        }
    }

    private void absorb(int element) {
        mark[element] = ABSORBED;
        length[element] = 0;
    }

    private void discountFromElements(int variable) {
        int end = start[variable] + elementCount[variable];
        for (int at = start[variable]; at < end; at++) {
            int element = pool[at];
            long known = mark[element];
            if (known != ABSORBED) {
                mark[element] = (known >= stamp ? known : stamp + degree[element]) + weight[variable];
            }
        }
    }

    /** Drops from a variable's list all that the new element covers, and bounds its degree outside that element. */
    private void prune(int variable, int pivot) {
        int first = start[variable];
        int variablesFrom = first + elementCount[variable];
        int end = first + length[variable];
        int kept = first;
        long outside = 0;
        int hash = 0;
        for (int at = first; at < variablesFrom; at++) {
            int element = pool[at];
            long uncovered = mark[element] - stamp;
            if (uncovered > 0) {
                outside += uncovered;
                hash += element;
                pool[kept++] = element;
            } else {
                absorb(element);
            }
        }
        int elementsEnd = kept;
        for (int at = variablesFrom; at < end; at++) {
            int other = pool[at];
            if (weight[other] > 0) {
                outside += weight[other];
                hash += other;
                pool[kept++] = other;
            }
        }
        meter.add(end - first);
        if (kept == first && stage[variable] == currentStage) {
            // With no neighbour outside the element, it follows the pivot without fill.
            newElementWeight += weight[variable];
            length[variable] = 0;
            emit(variable);
            return;
        }
        // There is room: the list has lost the pivot, or an element that the pivot absorbed.
        pool[kept] = pool[elementsEnd];
        pool[elementsEnd] = pool[first];
        pool[first] = pivot;
        elementCount[variable] = elementsEnd - first + 1;
        length[variable] = kept - first + 1;
        degree[variable] = (int) Math.min(degree[variable], outside);
        int bucket = hash & (hashHead.length - 1);
        hashOf[variable] = bucket;
        hashNext[variable] = hashHead[bucket];
        hashHead[bucket] = variable;
    }

    /** Empties the variable's hash bucket, merging those in it that have equal lists. */
    private void mergeTwinsOf(int variable) {
        if (weight[variable] == 0) {
            return;
        }
        int first = hashHead[hashOf[variable]];
        hashHead[hashOf[variable]] = NONE;
        for (int keeper = first; keeper != NONE && hashNext[keeper] != NONE; keeper = hashNext[keeper]) {
            stamp++;
            for (int at = start[keeper] + 1; at < start[keeper] + length[keeper]; at++) {
                mark[pool[at]] = stamp;
            }
            int previous = keeper;
            for (int other = hashNext[keeper]; other != NONE; other = hashNext[other]) {
                if (isTwinOfMarked(other, keeper)) {
                    merge(other, keeper);
                    hashNext[previous] = hashNext[other];
                } else {
                    previous = other;
                }
            }
        }
    }

    private boolean isTwinOfMarked(int other, int keeper) {
        meter.add(1);
        if (length[other] != length[keeper] || stage[other] != stage[keeper]) {
            return false;
        }
        for (int at = start[other] + 1; at < start[other] + length[other]; at++) {
            if (mark[pool[at]] != stamp) {
                return false;
            }
        }
        return true;
    }

    private void merge(int twin, int keeper) {
        weight[keeper] += weight[twin];
        weight[twin] = 0;
        length[twin] = 0;
        int afterKeeper = nextMember[keeper];
        nextMember[keeper] = nextMember[twin];
        nextMember[twin] = afterKeeper;
    }

    /** Gives the surviving variables of the new element their degrees, and makes them candidates again. */
    private void closeElement(int pivot) {
        int kept = start[pivot];
        for (int at = kept; at < poolEnd; at++) {
            int variable = pool[at];
            int own = -weight[variable];
            if (own > 0) {
                weight[variable] = own;
                degree[variable] = Math.min(degree[variable] + newElementWeight, size - ordered) - own;
                if (stage[variable] == currentStage) {
                    addCandidate(variable);
                }
                pool[kept++] = variable;
            }
        }
        poolEnd = kept;
        length[pivot] = kept - start[pivot];
        degree[pivot] = newElementWeight;
    }

    /** Closes the gaps. Variables lie in the pool by number, and after them elements by age. */
    private void compactPool() {
        poolEnd = 0;
        for (int vertex = 0; vertex < size; vertex++) {
            if (weight[vertex] > 0) {
                moveToPoolEnd(vertex);
            }
        }
        for (int i = 0; i < ordered; i++) {
            moveToPoolEnd(order[i]);
        }
    }

    private void moveToPoolEnd(int vertex) {
        System.arraycopy(pool, start[vertex], pool, poolEnd, length[vertex]);
        start[vertex] = poolEnd;
        poolEnd += length[vertex];
    }

    private void addCandidate(int vertex) {
        int first = degreeHead[degree[vertex]];
        degreeNext[vertex] = first;
        degreePrevious[vertex] = NONE;
        if (first != NONE) {
            degreePrevious[first] = vertex;
        }
        degreeHead[degree[vertex]] = vertex;
        lowestDegree = Math.min(lowestDegree, degree[vertex]);
        candidateCount++;
    }

    /** Removes the vertex, if it is listed. Its degree must be the one that it was added with. */
    private void removeCandidate(int vertex) {
        int before = degreePrevious[vertex];
        if (before == UNLISTED) {
            return;
        }
        int after = degreeNext[vertex];
        if (before == NONE) {
            degreeHead[degree[vertex]] = after;
        } else {
            degreeNext[before] = after;
        }
        if (after != NONE) {
            degreePrevious[after] = before;
        }
        degreePrevious[vertex] = UNLISTED;
        candidateCount--;
    }

    private int removeLowest() {
        while (degreeHead[lowestDegree] == NONE) {
            lowestDegree++;
        }
        int vertex = degreeHead[lowestDegree];
        removeCandidate(vertex);
        return vertex;
    }
}
