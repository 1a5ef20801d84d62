package io.sqp4j.core.realtime;

import io.sqp4j.spi.support.RealTimeIteration.Report;
import io.sqp4j.spi.support.StageLayout;
import io.sqp4j.spi.support.StageLayout.Penalty;
import java.util.List;

/** Says how good a plan is, from the values of the functions there. */
final class Assessment {
    private Assessment() {}

    static void write(Functions functions, double[] plan, double[] state, Report report) {
        StageLayout layout = functions.layout;
        report.cost = functions.squares + functions.otherCost;
        report.violation = 0;
        for (int j = 0; j < plan.length; j++) {
            if (plan[j] < functions.variableLower[j] || plan[j] > functions.variableUpper[j]) {
                double excess = Math.max(functions.variableLower[j] - plan[j], plan[j] - functions.variableUpper[j]);
                report.violation = Math.max(report.violation, excess);
            }
        }
        report.softViolation = 0;
        double defect = 0;
        for (int i = 0; i < state.length; i++) {
            defect = Math.max(defect, Math.abs(state[i] - plan[i]));
        }
        for (int k = 0; k < layout.horizon(); k++) {
            for (int row = layout.firstEquation(k), end = layout.firstPath(k + 1); row < end; row++) {
                double gap = Math.abs(functions.rows[row]);
                defect = gap > defect ? gap : defect;
            }
        }
        report.defect = defect;
        for (int k = 0; k <= layout.horizon(); k++) {
            addPaths(functions, layout.node(k).paths(), layout.firstPath(k), report);
        }
    }

    private static void addPaths(Functions functions, List<Penalty> paths, int firstRow, Report report) {
        for (int p = 0; p < paths.size(); p++) {
            int row = firstRow + p;
            double value = functions.rows[row];
            double excess = Math.max(functions.rowLower[row] - value, value - functions.rowUpper[row]);
            Penalty penalty = paths.get(p);
            if (excess > 0 && penalty.isHard()) {
                report.violation = Math.max(report.violation, excess);
            } else if (excess > 0) {
                report.softViolation = Math.max(report.softViolation, excess);
                report.cost += (penalty.linear() + penalty.quadratic() * excess) * excess;
            }
        }
    }
}
