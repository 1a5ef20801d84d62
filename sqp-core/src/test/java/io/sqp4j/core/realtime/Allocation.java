package io.sqp4j.core.realtime;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;

final class Allocation {
    private Allocation() {}

    /** Returns the bytes of the quietest round, since the JVM itself allocates on this thread as it links and compiles. */
    static long leastOf(int rounds, Runnable work) {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        for (int round = 0; round < rounds; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            work.run();
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        return least;
    }
}
