package io.sqp4j;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InvalidObjectException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OptionsTest {
    private static final Options NONE = Options.defaults();

    /** What release 0.1.0 writes for backend=openblas and time-limit=2.5. */
    private static final String FIRST_STORED_FORM =
            "rO0ABXNyABlpby5zcXA0ai5PcHRpb25zJFRleHRGb3JtAAAAAAAAAAACAAFMAAR0ZXh0dAASTGphdmEvbGFu"
                    + "Zy9TdHJpbmc7eHB0ACBiYWNrZW5kPW9wZW5ibGFzCnRpbWUtbGltaXQ9Mi41Cg==";

    @ParameterizedTest
    @ValueSource(strings = {"max-iterations", "MAX_ITERATIONS", " Max.Iterations\u00A0", "maxIterations"})
    void keysAreForgivenTheirSpelling(String key) {
        assertThat(NONE.with(key, "7").get(Option.MAX_ITERATIONS)).isEqualTo(7);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            hessian        | BFGS_Skip  | bfgs-skip
            backend        | "OpenBLAS" | openblas
            max-iterations | 1E4        | 10000
            max-iterations | 100.0      | 100
            tolerance      | 1e-08      | 1.0e-8
            tolerance      | .001       | 0.001
            time-limit     | Inf        | infinity
            time-limit     | 1.500      | 1.5
            relax-integers | 1          | true
            relax-integers | No         | false
            """)
    void valuesAreForgivenTheirSpelling(String key, String typed, String meant) {
        assertThat(NONE.with(key, " " + typed + "\t").asMap()).containsEntry(key, meant);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            tolerance      | 0,001      | comma is ambiguous
            max-iterations | 1,000      | comma is ambiguous
            max-iterations | 1.000      | point is ambiguous
            time-limit     | 1d         | plain digits
            time-limit     | 2f         | plain digits
            time-limit     | 0x1p3      | plain digits
            time-limit     | NaN        | plain digits
            max-iterations | 1_000      | plain digits
            time-limit     | 0          | above 0
            tolerance      | 1          | below 1
            max-iterations | 2.5        | whole number
            max-iterations | -1         | from 0
            max-iterations | 1e10       | to 2147483647
            hessian        | exakt      | the nearest is exact
            backend        | java # now | jblas
            relax-integers | 2          | false, true
            """)
    void aBadValueIsRefusedWithKeyValueAndRule(String key, String value, String advice) {
        assertThatThrownBy(() -> NONE.with(key, value))
                .isInstanceOf(InvalidOptionException.class)
                .hasMessageContainingAll(key, "'" + value + "'", advice);
    }

    @ParameterizedTest
    @CsvSource({
        "tolerence, tolerance",
        "tol, tolerance",
        "max_iter, max-iterations",
        "globalisation, globalization",
        "mipgap, relative-gap"
    })
    void anUnknownKeyIsRefusedWithTheNearest(String typed, String nearest) {
        assertThatThrownBy(() -> NONE.with(typed, "3"))
                .isInstanceOf(InvalidOptionException.class)
                .hasMessageContainingAll("'" + typed + "'", "'3'", "the nearest is " + nearest + ",");
    }

    @Test
    void whatIsNearNothingGetsNoSuggestion() {
        assertThatThrownBy(() -> NONE.with("presolve", "3"))
                .hasMessageContaining("the options are backend, ")
                .hasMessageNotContaining("nearest");
        assertThatThrownBy(() -> NONE.with("hessian", "sr1")).hasMessageNotContaining("nearest");
    }

    @Test
    void typedValuesKeepTheRulesToo() {
        assertThat(NONE.with(Option.BACKEND, " JBLAS").get(Option.BACKEND)).isEqualTo("jblas");
        assertThatThrownBy(() -> NONE.with(Option.TOLERANCE, Double.NaN)).hasMessageContainingAll("tolerance", "NaN");
        assertThatThrownBy(() -> NONE.with(Option.THREADS, -1)).hasMessageContainingAll("threads", "-1");
        assertThatThrownBy(() -> NONE.with(Option.KKT, null)).hasMessageContainingAll("kkt", "null");
    }

    @Test
    void turkishLetterCaseChangesNothing() {
        Locale before = Locale.getDefault();
        Locale.setDefault(Locale.forLanguageTag("tr"));
        try {
            assertThat(NONE.with("CONVEXIFY", "INERTIA").asMap()).containsEntry("convexify", "inertia");
        } finally {
            Locale.setDefault(before);
        }
    }

    @Test
    void everyDefaultReadsBackAndEveryKeyIsDistinct() {
        for (Option<?> option : Option.all()) {
            assertThat(Options.named(option.key(), "")).isSameAs(option);
            Options set = NONE.with(option.key(), NONE.asMap().get(option.key()));
            assertThat(set.get(option)).isEqualTo(option.defaultValue());
        }
    }

    @Test
    void aPathKeepsItsSpellingThroughSerialisation() throws Exception {
        String path = "C:\\users\\Zoë_B\\my\u00A0profile=1\\";
        Options options = NONE.with("HARDWARE_PROFILE", " \"" + path + "\" ").with("objective-number", "2");
        assertThat(options.asMap()).containsEntry("hardware-profile", path);
        assertThat(read(write(options))).isEqualTo(options);
    }

    @Test
    void anOptionSetToItsDefaultStillOverrides() {
        Options below = NONE.with("backend", "jblas").with("threads", "3");
        assertThat(below.with(NONE.with("backend", "auto")).asMap())
                .containsEntry("backend", "auto")
                .containsEntry("threads", "3");
    }

    @Property(seed = "1", tries = 200)
    void serialisationKeepsEveryBitAndWhatIsUnset(@ForAll @LongRange(min = 1, max = 0x7FF0000000000000L) long bits)
            throws Exception {
        Options options = NONE.with(Option.TIME_LIMIT, Double.longBitsToDouble(bits))
                .with(Option.GLOBALIZATION, Option.Globalization.LINE_SEARCH);
        assertThat(read(write(options))).isEqualTo(options);
    }

    @Test
    void theFirstStoredFormStillOpens() throws Exception {
        assertThat(read(Base64.getDecoder().decode(FIRST_STORED_FORM)))
                .isEqualTo(NONE.with("backend", "openblas").with("time-limit", "2.5"));
    }

    @Test
    void aStoredFormIsCheckedAsAnyTextIs() throws Exception {
        String stored = new String(write(NONE.with("threads", "10")), StandardCharsets.ISO_8859_1);
        byte[] altered = stored.replace("threads=10", "threads=-1").getBytes(StandardCharsets.ISO_8859_1);
        assertThatThrownBy(() -> read(altered))
                .isInstanceOf(InvalidObjectException.class)
                .hasMessageContainingAll("threads", "-1");
    }

    private static byte[] write(Options options) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(options);
        }
        return bytes.toByteArray();
    }

    private static Object read(byte[] bytes) throws IOException, ClassNotFoundException {
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
            return in.readObject();
        }
    }
}
