package io.sqp4j.core.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.core.cases.Jvm;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Runs each example from its source file, as users do. */
class ExamplesTest {
    private String output = "";

    @Test
    void theQuadrotorKeepsToItsCircleAndItsMarginAtThePillars() throws Exception {
        run("ModelPredictiveControl");
        assertThat(numberAfter("least clearance")).isCloseTo(0.1, within(0.02));
        assertThat(numberAfter("final radius")).isCloseTo(3, within(0.1));
    }

    @Test
    void thePortfoliosSensitivityIsTheFrontiersSlope() throws Exception {
        run("Portfolio");
        assertThat(numberAfter("at volatility")).isEqualTo(0.1);
        double slope = (numberAfter("limit 0.101: return") - numberAfter("limit 0.099: return")) / 0.002;
        assertThat(numberAfter("return per unit of limit")).isCloseTo(slope, within(1e-3));
        assertThat(output).contains("limit 0.020: The problem is locally infeasible");
    }

    @Test
    void theFitFindsTheTrueFrequencyWithItsConstraintActive() throws Exception {
        run("CurveFit");
        assertThat(numberAfter("frequency")).isCloseTo(7, within(0.01));
        assertThat(numberAfter("envelope")).isEqualTo(0.3);
        assertThat(numberAfter("rings at")).isCloseTo(7.1, within(0.01));
        assertThat(output).contains("The data determine every variable.");
    }

    private void run(String example) throws Exception {
        output = Jvm.run(Path.of("..", "examples", example + ".java").toString());
    }

    private double numberAfter(String words) {
        Matcher number =
                Pattern.compile(Pattern.quote(words) + " +(-?\\d+\\.\\d+)").matcher(output);
        assertThat(number.find()).as(output).isTrue();
        return Double.parseDouble(number.group(1));
    }
}
