package io.sqp4j.fresh;

import io.sqp4j.BackendException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.spi.Backend;
import io.sqp4j.spi.DenseFactorization;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.ServiceLoader;
import org.bytedeco.openblas.global.openblas;
import org.jblas.NativeBlas;

/** Prints a line for each argument: a back end's name, {@code auto=ORDER}, {@code load=FILE}, {@code bytedeco}, {@code kernels}, {@code threads}, {@code locked} or {@code mapped}. It has a package of its own, because the module path would hide it in that of the back ends. */
public final class Main {
    private static final Options OPTIONS = Options.defaults().with(Option.THREADS, 1);

    private Main() {}

    public static void main(String[] arguments) throws IOException {
        for (String argument : arguments) {
            try {
                System.out.println(answer(argument));
            } catch (BackendException refused) {
                System.out.println(refused.getMessage());
            }
        }
    }

    @SuppressWarnings("LockOnNonEnclosingClassLiteral") // The manual asks this of other users of jblas.
    private static String answer(String argument) throws IOException {
        if (argument.startsWith("auto=")) {
            return Backends.of(OPTIONS)
                    .forOrder(Integer.parseInt(argument.substring(5)))
                    .name();
        }
        if (argument.startsWith("load=")) {
            System.load(argument.substring(5));
            return "";
        }
        if (argument.equals("bytedeco")) {
            double[] square = {9};
            openblas.LAPACKE_dpotrf(openblas.LAPACK_COL_MAJOR, (byte) 'L', 1, square, 1);
            return "bytedeco " + square[0] + " " + openblas.cblas_ddot(1, square, 1, new double[] {6}, 1);
        }
        if (argument.equals("kernels")) {
            return Backends.of(OPTIONS).forOrder(1).probe(OPTIONS);
        }
        if (argument.equals("locked")) {
            synchronized (NativeBlas.class) {
                Thread.currentThread().interrupt();
                return answer("jblas") + ", " + answer("openblas") + ", interrupted " + Thread.interrupted();
            }
        }
        if (argument.equals("mapped")) {
            return "mapped "
                    + Files.readString(Path.of("/proc/self/maps")).matches("(?s).*(blas|JCuda|gfortran)[^/\n]*\\.so.*");
        }
        if (argument.equals("threads")) {
            return "workers "
                    + Thread.getAllStackTraces().keySet().stream()
                            .anyMatch(thread -> thread.getName().startsWith("sqp4j"));
        }
        for (Backend backend : ServiceLoader.load(Backend.class)) {
            if (backend.name().equals(argument)) {
                return argument + " " + negativeEigenvalues(backend, 3) + " " + negativeEigenvalues(backend, 600);
            }
        }
        return argument + " is not installed";
    }

    /** The matrix of ones minus twice the identity has one positive eigenvalue. */
    private static int negativeEigenvalues(Backend backend, int order) {
        double[] matrix = new double[order * order];
        Arrays.setAll(matrix, at -> at % (order + 1) == 0 ? -1 : 1);
        try (DenseFactorization factorization = backend.newFactorization(OPTIONS)) {
            factorization.factor(matrix, order, order);
            return factorization.negativeEigenvalues();
        }
    }
}
