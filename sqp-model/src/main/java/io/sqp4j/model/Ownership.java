package io.sqp4j.model;

import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Refuses a second thread while one is using a problem. The first may enter again, as a solve's callbacks do. */
final class Ownership {
    private final AtomicReference<@Nullable Thread> owner = new AtomicReference<>();
    private int depth;

    void enter() {
        Thread caller = Thread.currentThread();
        if (!caller.equals(owner.get()) && !owner.compareAndSet(null, caller)) {
            throw new IllegalStateException("the model's problem is in use by another thread;"
                    + " give each thread its own, from CompiledModel.newProblem()");
        }
        depth++;
    }

    /** Returns whether the owner has entered just once, and so is not within a solve. */
    boolean isOutermost() {
        return depth == 1;
    }

    void leave() {
        if (--depth == 0) {
            owner.set(null);
        }
    }
}
