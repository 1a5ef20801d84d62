package io.sqp4j;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ObjectInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Options and losses as the releases stored and spelled them. Neither their files nor the values here may be edited. */
class ReleasedOptionsTest {
    private static final Path RELEASED = Path.of("src/test/resources/io/sqp4j/released-0.1.0");
    private static final Path SECOND = Path.of("src/test/resources/io/sqp4j/released-a014724");

    /** What both files hold: every option of the release, and none at its default. */
    private static final Options STORED = Options.defaults()
            .with(Option.BACKEND, "jblas")
            .with(Option.KKT, Option.Kkt.SPARSE)
            .with(Option.HESSIAN, Option.Hessian.BFGS_SKIP)
            .with(Option.CONVEXIFY, Option.Convexify.NONE)
            .with(Option.STEP, Option.Step.EQUALITY)
            .with(Option.GLOBALIZATION, Option.Globalization.LINE_SEARCH)
            .with(Option.LBFGS_MEMORY, 7)
            .with(Option.EQUALITY_GAMMA, 0.25)
            .with(Option.THREADS, 3)
            .with(Option.TOLERANCE, 1e-9)
            .with(Option.FEASIBILITY_TOLERANCE, 2.5e-5)
            .with(Option.MAX_ITERATIONS, 123)
            .with(Option.MAX_EVALUATIONS, 4567)
            .with(Option.TIME_LIMIT, 1.5)
            .with(Option.CUDA_DEVICE, 1)
            .with(Option.RELAX_INTEGERS, true);

    /** Every option of the second release, with the values that it added. */
    private static final Options STORED_BY_SECOND = Options.defaults()
            .with(Option.BACKEND, "openblas")
            .with(Option.KKT, Option.Kkt.DENSE)
            .with(Option.HESSIAN, Option.Hessian.GAUSS_NEWTON)
            .with(Option.CONVEXIFY, Option.Convexify.INERTIA)
            .with(Option.STEP, Option.Step.BARRIER)
            .with(Option.GLOBALIZATION, Option.Globalization.TRUST_REGION)
            .with(Option.LBFGS_MEMORY, 12)
            .with(Option.EQUALITY_GAMMA, 0.5)
            .with(Option.THREADS, 2)
            .with(Option.TOLERANCE, 1e-8)
            .with(Option.FEASIBILITY_TOLERANCE, 3.5e-6)
            .with(Option.MAX_ITERATIONS, 321)
            .with(Option.MAX_EVALUATIONS, 7654)
            .with(Option.TIME_LIMIT, 2.5)
            .with(Option.CUDA_DEVICE, 2)
            .with(Option.HARDWARE_PROFILE, "C:\\Profils réglés\\My Profile.txt")
            .with(Option.RELAX_INTEGERS, true)
            .with(Option.OBJECTIVE_NUMBER, 3);

    @Test
    void itsPropertiesFileOpensWhole() {
        assertThat(Options.load(RELEASED.resolve("options.properties"))).isEqualTo(STORED);
    }

    @Test
    void itsSerialisedOptionsOpenWhole() throws Exception {
        assertThat(deserialise(RELEASED.resolve("options.ser"))).isEqualTo(STORED);
    }

    @Test
    void theSecondReleasesOptionsOpenWhole() throws Exception {
        assertThat(Options.load(SECOND.resolve("options.properties"))).isEqualTo(STORED_BY_SECOND);
        assertThat(deserialise(SECOND.resolve("options.ser"))).isEqualTo(STORED_BY_SECOND);
    }

    @Test
    void theSecondReleasesLossesOpenWhole() throws Exception {
        assertThat((Loss[]) deserialise(SECOND.resolve("losses.ser")))
                .containsExactly(Loss.squared(), Loss.huber(1.5), Loss.softL1(0.25), Loss.cauchy(3e-7));
    }

    private static Object deserialise(Path file) throws Exception {
        try (var in = new ObjectInputStream(Files.newInputStream(file))) {
            return in.readObject();
        }
    }

    /** A range is held by its ends. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            backend               | auto java jblas openblas cuda my-own
            kkt                   | auto dense sparse
            hessian               | auto exact bfgs bfgs-skip lbfgs differences
            convexify             | auto none inertia gershgorin eigenvalue
            step                  | auto inequality equality composite
            globalization         | auto trust-region line-search none
            lbfgs-memory          | 1 2147483647
            equality-gamma        | 4.9e-324 1.7976931348623157e308
            threads               | 0 2147483647
            tolerance             | 4.9e-324 0.9999999999999999
            feasibility-tolerance | 4.9e-324 0.9999999999999999
            max-iterations        | 0 2147483647
            max-evaluations       | 1 2147483647
            time-limit            | 4.9e-324 infinity
            cuda-device           | 0 2147483647
            relax-integers        | false true
            hessian               | gauss-newton
            step                  | barrier
            hardware-profile      | none tuned/Profile_1.txt
            objective-number      | 0 2147483647
            """)
    void itsKeysTakeItsValuesAndSpellThemAlike(String key, String values) {
        for (String value : values.split(" ", -1)) {
            assertThat(Options.defaults().with(key, value).asMap()).containsEntry(key, value);
        }
    }

    @ParameterizedTest
    @CsvSource({"yes,true", "on,true", "1,true", "no,false", "off,false", "0,false"})
    void itsOtherWordsForAFlagKeepTheirMeaning(String word, boolean meaning) {
        assertThat(Options.defaults().with("relax-integers", word))
                .isEqualTo(Options.defaults().with(Option.RELAX_INTEGERS, meaning));
    }
}
