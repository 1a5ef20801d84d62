package io.sqp4j.model.control;

import io.sqp4j.model.control.Estimation.Prior;
import io.sqp4j.model.control.Estimation.Sensor;
import java.util.Arrays;
import java.util.List;

/**
 * An extended Kalman filter that is linearised along an estimator's window, and not at its own mean. One stage of it is the
 * update of the arrival cost by Kühl, Diehl, Kraus, Schlöder and Bock (2011), and is exact for a linear plant.
 */
final class KalmanFilter {
    /**
     * The least deviation that a stage adds, relative to an entry's own and to its value. Without noise a stable mode's
     * variance decays to 0, and its weight would swamp the digits of all others.
     */
    private static final double LEAST_SPREAD = 1e-6;

    private static final double LEAST_RELATIVE_DEVIATION = 1e-10;

    /** The same for a value of 0, relative to the deviation at time 0. */
    private static final double LEAST_DEVIATION = 1e-14;

    /** The place of each entry of a distribution. */
    final int[] places;

    private final Stage stage;
    private final ControlProblem problem;
    private final StageMap map;
    private final List<Prior> priors;
    private final List<Sensor> sensors;

    /** The deviation of each disturbance. */
    private final double[] noise;

    private final double[][] transition;
    private final double[] vector;

    KalmanFilter(Estimation source, ControlProblem problem) {
        this.problem = problem;
        stage = problem.stage;
        map = new StageMap(stage, problem.data);
        priors = List.copyOf(source.priors);
        sensors = List.copyOf(source.sensors);
        places = priors.stream().map(Prior::handle).mapToInt(stage::placeOf).toArray();
        noise = source.disturbances.stream()
                .mapToDouble(Estimation.Disturbance::deviation)
                .toArray();
        transition = new double[places.length][places.length];
        vector = new double[places.length];
    }

    /** Returns the distribution at time 0. */
    Gaussian prior() {
        Gaussian prior = new Gaussian(places.length);
        for (int i = 0; i < places.length; i++) {
            prior.mean[i] = priors.get(i).mean();
            prior.weights[i][i] = 1 / priors.get(i).deviation();
        }
        return prior;
    }

    /** Makes a distribution the arrival cost. */
    void writeArrivalCost(Gaussian arrival) {
        for (int i = 0; i < places.length; i++) {
            problem.setParameter(priors.get(i).centre(), arrival.mean[i]);
            for (int j = 0; j <= i; j++) {
                problem.setParameter(priors.get(i).weights().get(j), arrival.weights[i][j]);
            }
        }
    }

    /** Takes a distribution from before a node's measurements to before the next node's. It may end up not finite. */
    void advance(Gaussian belief, int node, double[] plan) {
        observe(belief, node, plan);
        predictSpread(belief);
        predictMean(belief);
    }

    /** Takes in a node's measurements, and leaves the stage after it linearised. The last node's stage is not used. */
    void observe(Gaussian belief, int node, double[] plan) {
        map.load(node, plan);
        map.simulate(node);
        map.differentiate();
        for (int s = 0; s < sensors.size(); s++) {
            int row = map.firstOutput + s;
            double root = Math.sqrt(problem.reference(sensors.get(s).weight(), node));
            double surprise = problem.reference(sensors.get(s).value(), node) - map.rows[row];
            for (int j = 0; root > 0 && j < places.length; j++) {
                double slope = map.slope(row, places[j]);
                surprise -= slope * (belief.mean[j] - map.point[places[j]]);
                vector[j] = root * slope;
            }
            if (root > 0) {
                belief.observe(vector, root * surprise);
            }
        }
    }

    private void predictSpread(Gaussian belief) {
        belief.findSpread();
        for (int i = 0; i < places.length; i++) {
            for (int j = 0; j < places.length; j++) {
                transition[i][j] = map.slope(map.firstEnd + places[i], places[j]);
            }
        }
        for (int column = 0; column < places.length; column++) {
            Arrays.fill(vector, 0);
            for (int i = 0; i < places.length; i++) {
                for (int j = column; j < places.length; j++) {
                    vector[i] += transition[i][j] * belief.spread[j][column];
                }
            }
            belief.gather(vector);
        }
        for (int d = 0; d < noise.length; d++) {
            for (int i = 0; i < places.length; i++) {
                vector[i] = noise[d] * map.slope(map.firstEnd + places[i], stage.firstControl + d);
            }
            belief.gather(vector);
        }
        for (int i = 0; i < places.length; i++) {
            Arrays.fill(vector, 0);
            vector[i] = LEAST_SPREAD * belief.gatheredDeviation(i)
                    + LEAST_RELATIVE_DEVIATION * Math.abs(map.rows[map.firstEnd + places[i]])
                    + LEAST_DEVIATION * priors.get(i).deviation();
            belief.gather(vector);
        }
        belief.finishPrediction();
    }

    private void predictMean(Gaussian belief) {
        for (int i = 0; i < places.length; i++) {
            int row = map.firstEnd + places[i];
            vector[i] = map.rows[row];
            for (int j = 0; j < places.length; j++) {
                vector[i] += transition[i][j] * (belief.mean[j] - map.point[places[j]]);
            }
            for (int place = stage.firstControl; place < stage.firstAlgebraic; place++) {
                vector[i] -= map.slope(row, place) * map.point[place];
            }
        }
        System.arraycopy(vector, 0, belief.mean, 0, vector.length);
    }
}
