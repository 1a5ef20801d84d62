package io.sqp4j.bench.kit;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.bench.problems.Family;
import io.sqp4j.bench.results.Timing;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Measures the host's share of a solve on the CUDA stand-ins, beside a whole solve on java. The stand-ins work on threads
 * of their own, so that share is the CPU time of the solving thread. Takes a family, a size and a number of rounds.
 */
public final class HostTime {
    private HostTime() {}

    public static void main(String[] arguments) {
        Problem problem = Family.named(arguments[0])
                .model(Integer.parseInt(arguments[1]))
                .compile()
                .newProblem();
        List<Double> java = new ArrayList<>();
        List<Double> cuda = new ArrayList<>();
        for (int round = 0; round <= Integer.parseInt(arguments[2]); round++) {
            java.add(cpuSeconds(problem, "java"));
            cuda.add(cpuSeconds(problem, "cuda"));
        }
        // The first round only warms up.
        double whole = Timing.of(java.subList(1, java.size())).median();
        double host = Timing.of(cuda.subList(1, cuda.size())).median();
        System.out.printf(
                Locale.ROOT, "java %.2f s, the host's share of cuda %.2f s, ratio %.2f%n", whole, host, host / whole);
    }

    private static double cpuSeconds(Problem problem, String backend) {
        Solver solver =
                Solver.create(Options.defaults().with(Option.BACKEND, backend).with(Option.THREADS, 1));
        long start = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        Result result = solver.solve(problem);
        if (!result.status().isSolved()) {
            throw new IllegalStateException(backend + ": " + result.message());
        }
        return (ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - start) / 1e9;
    }
}
