package io.sqp4j.cli;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.cli.AmplPhrases.Phrase;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a modelling tool's phrases mean. They may use our keys, those that AMPL's solvers share, and Ipopt's. */
final class AmplOptions {
    // Ipopt's print levels: the least that shows iterations, which is also its default, and the greatest.
    private static final int ITERATIONS_LEVEL = 5;
    private static final int HIGHEST_LEVEL = 12;

    /** The keys that are not the library's, with their help. */
    private static final List<List<String>> KEYWORDS = List.of(
            List.of("outlev", "0 prints nothing."),
            List.of("iisfind", "1 returns a conflict in the suffix iis, if the model is infeasible."),
            List.of("objno", "Sets objective_number."),
            List.of("tol", "Sets tolerance."),
            List.of("constr_viol_tol", "Sets feasibility_tolerance."),
            List.of("max_iter", "Sets max_iterations."),
            List.of("maxit", "Sets max_iterations."),
            List.of("max_cpu_time", "Sets time_limit, which counts elapsed time."),
            List.of("max_wall_time", "Sets time_limit. With max_cpu_time, the smaller counts."),
            List.of("hessian_approximation", "exact, or limited-memory for hessian=lbfgs."),
            List.of("print_level", "0 prints nothing, 1 to 4 the summary, and 5 to 12 the iterations too."),
            List.of(AmplPhrases.FILE_KEY, "A file of further options, in place of ipopt.opt."));

    /** Settings of Ipopt that ask for what always happens here, so that to call them ignored would mislead. */
    private static final Set<String> ALWAYS_SO =
            Set.of("warm_start_init_point=yes", "nlp_scaling_method=user-scaling", "sb=yes");

    private final Set<String> ignored = new LinkedHashSet<>();
    private final Map<String, Double> timeLimits = new HashMap<>();
    private Options options = Options.defaults();
    private String file = "";
    private boolean findsConflict;
    private int printLevel = ITERATIONS_LEVEL;

    /** Of two phrases for one setting, the later wins. */
    AmplOptions(List<Phrase> phrases) {
        phrases.forEach(this::read);
    }

    /** Prints every keyword, as AMPL's solvers do for {@code -=}. */
    static void list(PrintWriter out) {
        Table table = new Table(2);
        for (Option<?> option : Option.all()) {
            table.add(option.key().replace('-', '_'), option.help());
        }
        for (List<String> keyword : KEYWORDS) {
            table.add(keyword.get(0), keyword.get(1));
        }
        table.print(out, "");
    }

    Options solverOptions() {
        return options;
    }

    /** Returns the options of Ipopt that were given and have no effect. */
    Set<String> ignored() {
        return ignored;
    }

    /** Returns the file of options that was named if it does not exist, and otherwise null. */
    @Nullable
    String absentFile() {
        return file.isEmpty() || Files.exists(new ModelFile(file).path()) ? null : file;
    }

    @Nullable
    Explainer explainer() {
        return findsConflict ? new Explainer(List.of(), false) : null;
    }

    Report report(PrintWriter out) {
        return printLevel == 0 ? outcome -> {} : new TextReport(out, printLevel >= ITERATIONS_LEVEL, false);
    }

    private void read(Phrase phrase) {
        switch (phrase.name()) {
            case "outlev" -> printLevel = level(phrase) == 0 ? 0 : ITERATIONS_LEVEL;
            case "print_level" -> printLevel = level(phrase);
            case "iisfind" -> findsConflict = level(phrase) > 0;
            case "objno" -> set(phrase, Option.OBJECTIVE_NUMBER, phrase.value());
            case "tol" -> setTolerance(phrase, Option.TOLERANCE);
            case "constr_viol_tol" -> setTolerance(phrase, Option.FEASIBILITY_TOLERANCE);
            case "max_iter", "maxit" -> set(phrase, Option.MAX_ITERATIONS, phrase.value());
            case "max_cpu_time", "max_wall_time" -> setTimeLimit(phrase);
            case "hessian_approximation" -> set(phrase, Option.HESSIAN, hessian(phrase));
            case "obj_scaling_factor" -> ignoreObjectiveScaling(phrase);
            case AmplPhrases.FILE_KEY -> file = phrase.text();
            case "wantsol" -> {}
            default -> readOther(phrase);
        }
    }

    private void readOther(Phrase phrase) {
        if (isOurs(phrase.name()) || !IpoptNames.contains(phrase.name())) {
            options = OptionArguments.set(options, phrase.place(), phrase.key(), phrase.value());
        } else if (phrase.value().isEmpty()) {
            throw phrase.refusal("it needs a value");
        } else if (!ALWAYS_SO.contains(phrase.name() + "=" + phrase.text())) {
            ignored.add(phrase.name());
        }
    }

    private static boolean isOurs(String name) {
        return Options.defaults().asMap().containsKey(name.replace('_', '-'));
    }

    private void set(Phrase phrase, Option<?> option, String value) {
        options = OptionArguments.set(options, phrase.place() + ": " + phrase.key(), option.key(), value);
    }

    /** Ipopt takes any positive tolerance, and scripts turn a test off with a large one. Ours are below 1. */
    private void setTolerance(Phrase phrase, Option<Double> option) {
        options = options.with(option, Math.min(positive(phrase), Math.nextDown(1.0)));
    }

    private void setTimeLimit(Phrase phrase) {
        timeLimits.put(phrase.name(), positive(phrase));
        options = options.with(Option.TIME_LIMIT, Collections.min(timeLimits.values()));
    }

    /** With a negative factor Ipopt maximises, so to ignore that would solve another problem. */
    private void ignoreObjectiveScaling(Phrase phrase) {
        if (phrase.text().startsWith("-")) {
            throw phrase.refusal("a negative factor reverses the objective, so state that sense in the model instead");
        }
        readOther(phrase);
    }

    private static String hessian(Phrase phrase) {
        return switch (phrase.text().toLowerCase(Locale.ROOT)) {
            case "exact" -> "exact";
            case "limited-memory" -> "lbfgs";
            default -> throw phrase.refusal("it takes exact, limited-memory");
        };
    }

    private static int level(Phrase phrase) {
        int level = phrase.text().matches("\\d{1,2}") ? Integer.parseInt(phrase.text()) : -1;
        if (level < 0 || level > HIGHEST_LEVEL) {
            throw phrase.refusal("it takes a whole number from 0 to " + HIGHEST_LEVEL);
        }
        return level;
    }

    /** Reads a number by the rule of time-limit, which is any above 0. Ipopt also takes Fortran's exponent, as in 1d-8. */
    private static double positive(Phrase phrase) {
        String number = phrase.text().replaceFirst("(?<=[\\d.])[dD](?=[-+]?\\d)", "e");
        try {
            return Options.defaults().with(Option.TIME_LIMIT.key(), number).get(Option.TIME_LIMIT);
        } catch (InvalidOptionException refused) {
            throw phrase.refusal("it takes a number above 0, such as 2.5 or 1e-8");
        }
    }
}
