package io.sqp4j.discrete;

import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.Problem;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Random;

/** What several tests solve, and ways to hide a model's expressions from the solver. */
final class Problems {
    private Problems() {}

    /** Returns a problem that forwards every call, so that the solver must treat it as callbacks. */
    static Problem wrapped(Problem problem) {
        return (Problem) Proxy.newProxyInstance(
                Problem.class.getClassLoader(),
                new Class<?>[] {Problem.class},
                (proxy, method, arguments) -> method.invoke(problem, arguments));
    }

    /** Returns a market-split problem with a least-squares objective, whose tree is large for its size. */
    static Model marketSplit(int items, int rows) {
        Random random = new Random(3);
        Model model = new Model();
        Variable[] x = model.variables("x", items);
        Arrays.stream(x).forEach(Variable::binary);
        model.minimize(sum(rows, i -> {
            double[] demand = random.ints(items, 0, 100).asDoubleStream().toArray();
            return dot(demand, x).minus(Arrays.stream(demand).sum() / 2 + 0.25).squared();
        }));
        return model;
    }
}
