package io.sqp4j;

import io.sqp4j.spi.support.Engine;
import io.sqp4j.spi.support.Release;
import io.sqp4j.spi.support.Spelling;
import java.net.URL;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The options that are set outside the code: by a file, then the environment, then system properties. */
final class Configuration {
    private static final String PREFIX = "sqp";
    private static final String FILE_KEY = "config";
    private static final String RESOURCE = "sqp.properties";

    private static volatile @Nullable Configuration last;

    /** The system properties that this was read with. The environment never changes. */
    private final Map<String, String> properties;

    private final Map<Option<?>, Setting> inForce = new LinkedHashMap<>();
    private final Options options;

    private Configuration(Map<String, String> properties, List<List<Setting>> weakestFirst) {
        this.properties = properties;
        Options merged = Options.defaults();
        for (List<Setting> source : weakestFirst) {
            merged = merged.with(Setting.toOptions(source));
            for (Setting setting : source) {
                inForce.put(setting.option(), setting);
            }
        }
        options = merged;
    }

    static Configuration current() {
        Map<String, String> properties = ours(System.getProperties());
        Configuration current = last;
        if (current == null || !current.properties.equals(properties)) {
            current = read(properties, System.getenv(), Configuration.class.getClassLoader());
            last = current;
        }
        return current;
    }

    static Configuration read(Map<String, String> properties, Map<String, String> environment, ClassLoader loader) {
        List<Setting> fromProperties = settings("system property ", properties);
        List<Setting> fromEnvironment = new ArrayList<>();
        for (Setting setting : settings("environment variable ", environment)) {
            if (!belongsToOthers(setting.key())) {
                fromEnvironment.add(setting);
            }
        }
        Setting fileByProperty = removeFileSetting(fromProperties);
        Setting fileByEnvironment = removeFileSetting(fromEnvironment);
        Setting file = fileByProperty != null ? fileByProperty : fileByEnvironment;
        List<Setting> fromFile = file != null ? readNamedFile(file) : readResource(loader);
        return new Configuration(properties, List.of(fromFile, fromEnvironment, fromProperties));
    }

    Options options() {
        return options;
    }

    /** The engine refuses values without knowing where they were set, so this adds the places to its message. */
    Solver solver(Engine engine, Options fromCode) {
        try {
            return engine.solver(options.with(fromCode));
        } catch (InvalidOptionException refused) {
            String places = placesBehind(refused, fromCode);
            throw places.isEmpty() ? refused : new InvalidOptionException(refused.getMessage() + places, refused);
        } catch (BackendException refused) {
            String places = placesBehind(refused, fromCode);
            throw places.isEmpty() ? refused : new BackendException(refused.getMessage() + places, refused);
        }
    }

    private String placesBehind(RuntimeException refused, Options fromCode) {
        String message = Spelling.plain(String.valueOf(refused.getMessage()));
        StringJoiner places = new StringJoiner("; ", " (", ")").setEmptyValue("");
        for (Map.Entry<Option<?>, Setting> entry : inForce.entrySet()) {
            Option<?> option = entry.getKey();
            boolean atFault = refused instanceof BackendException
                    ? option.equals(Option.BACKEND)
                    : message.contains(option.key());
            if (atFault && !fromCode.isSet(option)) {
                places.add(option + " is set by " + entry.getValue().place());
            }
        }
        return places.toString();
    }

    /** Returns whether a name starts with sqp. or SQP_, in any letter case. */
    static boolean hasPrefix(String name) {
        return name.length() > PREFIX.length()
                && (name.charAt(PREFIX.length()) == '.' || name.charAt(PREFIX.length()) == '_')
                && name.regionMatches(true, 0, PREFIX, 0, PREFIX.length());
    }

    static String withoutPrefix(String name) {
        return name.substring(PREFIX.length() + 1);
    }

    /** Sorted, so that which of two faults is reported does not depend on hashing. */
    private static Map<String, String> ours(Map<?, ?> all) {
        Map<String, String> ours = new TreeMap<>();
        for (Object key : all.keySet()) {
            if (key instanceof String name && hasPrefix(name) && all.get(name) instanceof String value) {
                ours.put(name, value);
            }
        }
        return ours;
    }

    /** A blank value counts as not set, since that is how deployment templates leave a variable out. */
    private static List<Setting> settings(String kind, Map<String, String> all) {
        List<Setting> settings = new ArrayList<>();
        for (Map.Entry<String, String> entry : ours(all).entrySet()) {
            if (!Spelling.unwrapped(entry.getValue()).isEmpty()) {
                settings.add(new Setting(kind + entry.getKey(), withoutPrefix(entry.getKey()), entry.getValue()));
            }
        }
        return settings;
    }

    /**
     * Some SQP_ variables are not options: those that AMPL names after a solver, be it sqp, sqp_big or sqp.sh; SQP_HOME;
     * and the addresses that Kubernetes gives every container for a service whose name starts with sqp.
     */
    private static boolean belongsToOthers(String key) {
        String words = "_" + Spelling.plain(key) + "_";
        return words.endsWith("_options_")
                || words.endsWith("_auxfiles_")
                || words.endsWith("_oopt_")
                || words.equals("_home_")
                || words.endsWith("_service_host_")
                || words.contains("_port_");
    }

    private static @Nullable Setting removeFileSetting(List<Setting> settings) {
        for (int i = 0; i < settings.size(); i++) {
            if (Spelling.letters(settings.get(i).key()).equals(FILE_KEY)) {
                return settings.remove(i);
            }
        }
        return null;
    }

    private static List<Setting> readNamedFile(Setting file) {
        try {
            return PropertiesFile.read(Path.of(Spelling.unwrapped(file.value())));
        } catch (InvalidOptionException | InvalidPathException refused) {
            throw new InvalidOptionException(file.place() + ": " + refused.getMessage(), refused);
        }
    }

    private static List<Setting> readResource(ClassLoader loader) {
        URL resource = Release.OWN_JARS_ONLY ? null : loader.getResource(RESOURCE);
        return resource == null ? List.of() : PropertiesFile.read(resource);
    }
}
