package io.sqp4j.model.ampl;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PlainDecimalTest {
    @Test
    void givesTheBitsOfTheJdkAndSeldomGivesUp() {
        Random random = new Random(1);
        int converted = 0;
        int count = 100_000;
        for (int k = 0; k < count; k++) {
            double value = random.nextGaussian() * Math.pow(10, random.nextInt(-3, 12));
            BigDecimal midway = new BigDecimal(value).add(new BigDecimal(Math.ulp(value) / 2));
            String text = midway.round(new MathContext(random.nextInt(12, 19))).toPlainString();
            double parsed = parse(text);
            if (!Double.isNaN(parsed)) {
                assertThat(parsed).as(text).isEqualTo(Double.parseDouble(text));
                converted++;
            }
        }
        assertThat(converted).isGreaterThan(count * 99 / 100);
    }

    @Test
    void leavesTiesAndOtherFormsToTheJdk() {
        for (String text : List.of(
                "-",
                ".",
                "-.",
                "1.2.3",
                "1e5",
                "+1",
                "1-",
                "nan",
                "9007199254740993",
                "1".repeat(19),
                "0." + "0".repeat(22) + "1")) {
            assertThat(parse(text)).as(text).isNaN();
        }
        assertThat(List.of(parse(".5"), parse("-5."), parse("007"))).containsExactly(0.5, -5.0, 7.0);
    }

    private static double parse(String text) {
        return PlainDecimal.parse(text.getBytes(US_ASCII), 0, text.length());
    }
}
