package io.sqp4j.core.loop;

import io.sqp4j.core.assembly.AtStart;
import io.sqp4j.core.method.Method;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.step.Step;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;

/** A method that gives the answers it was handed, and writes down what it is asked. With none left, it rejects. */
final class Scripted implements Method {
    final Deque<Progress> proposals = new ArrayDeque<>();
    final Deque<Supplier<Progress>> attempts = new ArrayDeque<>();
    final Deque<Progress> nexts = new ArrayDeque<>();
    Progress entry = Progress.READY;
    Progress parting = Progress.READY;
    boolean showsMinimum;

    private final String name;
    private final AtStart parts;
    private final List<String> calls;

    Scripted(String name, AtStart parts, List<String> calls) {
        this.name = name;
        this.parts = parts;
        this.calls = calls;
    }

    /** Adds an accepted step to a point. */
    Scripted moving(double... x) {
        attempts.add(() -> {
            parts.tryAt(x);
            parts.step.size = 1;
            return Progress.ACCEPTED;
        });
        return this;
    }

    Scripted answering(Progress progress) {
        attempts.add(() -> progress);
        return this;
    }

    @Override
    public Progress enter() {
        return entry;
    }

    @Override
    public void begin() {
        calls.add(name + " begins");
    }

    @Override
    public Progress propose(Goal goal) {
        if (!proposals.isEmpty()) {
            return proposals.poll();
        }
        return goal == Goal.NEGATIVE_CURVATURE && name.equals("active set")
                ? Progress.of(Progress.Kind.STATIONARY)
                : Progress.READY;
    }

    @Override
    public Progress attempt() {
        calls.add(name + " steps");
        return attempts.isEmpty() ? Progress.REJECTED : attempts.poll().get();
    }

    @Override
    public Progress next(Progress last) {
        return last == Progress.READY || nexts.isEmpty() ? Progress.READY : nexts.poll();
    }

    @Override
    public Step step() {
        return parts.step;
    }

    @Override
    public boolean isRestoring() {
        return name.equals("restoration");
    }

    @Override
    public boolean showsMinimum() {
        return showsMinimum;
    }

    @Override
    public void clearFilter() {
        calls.add(name + " clears its filter");
    }

    @Override
    public Progress leave() {
        calls.add(name + " leaves");
        return parting;
    }
}
