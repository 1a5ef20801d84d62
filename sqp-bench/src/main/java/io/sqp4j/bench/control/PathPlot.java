package io.sqp4j.bench.control;

import io.sqp4j.bench.control.Plant.Pillar;
import io.sqp4j.model.Formula;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Draws a run from above: the target's track, the pillars with their margins, and the path. */
final class PathPlot {
    private static final int SIDE = 440;

    /** The drawing's half width, over the furthest that the path strays from the origin. */
    private static final double ROOM = 1.25;

    private final double pixelsPerMetre;

    private PathPlot(double[][] path) {
        double reach = Arrays.stream(path)
                .mapToDouble(state -> Math.max(Math.abs(state[0]), Math.abs(state[1])))
                .max()
                .orElseThrow();
        pixelsPerMetre = SIDE / (2 * ROOM * reach);
    }

    static String svg(Plant plant, double[][] path) {
        PathPlot plot = new PathPlot(path);
        Formula target = Formula.of(1, time -> plant.target(time[0]));
        double[][] track = IntStream.range(0, path.length)
                .mapToObj(tick -> target.evaluate(tick * plant.secondsPerStep()))
                .toArray(double[][]::new);
        StringBuilder shapes = new StringBuilder();
        for (Pillar pillar : plant.pillars()) {
            shapes.append(plot.disc(pillar.east(), pillar.north(), pillar.radius() + Pillar.MARGIN, "#e4e4e4"));
            shapes.append(plot.disc(pillar.east(), pillar.north(), pillar.radius(), "#999"));
        }
        shapes.append(plot.line(track, "stroke=\"#444\" stroke-dasharray=\"4 4\""));
        shapes.append(plot.line(path, "stroke=\"#0072b2\" stroke-width=\"2\""));
        shapes.append(plot.disc(path[0][0], path[0][1], 4 / plot.pixelsPerMetre, "#0072b2"));
        return String.format(Locale.ROOT, """
                <svg xmlns="http://www.w3.org/2000/svg" width="%1$d" height="%1$d" font-family="sans-serif" font-size="13">
                <rect width="%1$d" height="%1$d" fill="white"/>
                %2$s<text x="12" y="20" fill="#0072b2">path, from the dot</text>
                <text x="12" y="38" fill="#444">target, dashed</text>
                <path d="M12 %3$d h%4$.1f" stroke="#444" stroke-width="2"/>
                <text x="12" y="%5$d" fill="#444">1 m</text>
                </svg>
                """, SIDE, shapes, SIDE - 12, plot.pixelsPerMetre, SIDE - 18);
    }

    private String disc(double east, double north, double radius, String colour) {
        return String.format(
                Locale.ROOT,
                "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"%s\"/>\n",
                pixel(east),
                pixel(-north),
                radius * pixelsPerMetre,
                colour);
    }

    private String line(double[][] points, String style) {
        return Arrays.stream(points)
                .map(point -> String.format(Locale.ROOT, "%.1f,%.1f", pixel(point[0]), pixel(-point[1])))
                .collect(Collectors.joining(" ", "<polyline fill=\"none\" " + style + " points=\"", "\"/>\n"));
    }

    private double pixel(double metres) {
        return SIDE / 2.0 + metres * pixelsPerMetre;
    }
}
