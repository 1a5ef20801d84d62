package io.sqp4j.model.ampl;

import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Table;
import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** The files beside STUB.nl with a name on each line: STUB.col for variables, STUB.row for constraints and objectives. */
final class NameFiles {
    private NameFiles() {}

    static void read(Path nlFile, Definition definition, int objectives) throws IOException {
        read(beside(nlFile, ".col"), definition.variables, 0);
        read(beside(nlFile, ".row"), definition.constraints, objectives);
    }

    static void write(Path nlFile, Definition definition, NlDecisions decisions) throws IOException {
        TextFiles.write(beside(nlFile, ".col"), out -> {
            write(out, definition.variables, "x");
            for (NlDecisions.Column column : decisions.columns) {
                out.write(TextFiles.oneLine(column.name()) + "\n");
            }
        });
        TextFiles.write(beside(nlFile, ".row"), out -> {
            write(out, definition.constraints, "c");
            for (NlDecisions.Row row : decisions.rows) {
                out.write(TextFiles.oneLine(row.name()) + "\n");
            }
            out.write("objective\n");
        });
    }

    /** A file with another number of names is left over from another model, and is passed over. */
    private static void read(Path file, Table table, int extraNames) throws IOException {
        if (!Files.isRegularFile(file) || !Files.isReadable(file)) {
            return;
        }
        String text = new String(FileBytes.load(file), StandardCharsets.UTF_8);
        List<String> names = text.stripTrailing()
                .lines()
                .limit(table.size() + extraNames + 1L)
                .toList();
        if (names.size() == table.size() || names.size() == table.size() + extraNames) {
            for (int k = 0; k < table.size(); k++) {
                String name = TextFiles.oneLine(names.get(k)).strip();
                if (!name.isEmpty()) {
                    table.names.set(k, name);
                }
            }
        }
    }

    private static void write(Writer out, Table table, String symbol) throws IOException {
        for (int k = 0; k < table.size(); k++) {
            String name = table.names.get(k);
            out.write(name.isBlank() ? symbol + "[" + k + "]" : TextFiles.oneLine(name));
            out.write('\n');
        }
    }

    private static Path beside(Path nlFile, String extension) {
        String name = String.valueOf(nlFile.getFileName());
        return nlFile.resolveSibling(without(without(name, ".gz"), ".nl") + extension);
    }

    private static String without(String name, String ending) {
        return name.toLowerCase(Locale.ROOT).endsWith(ending)
                ? name.substring(0, name.length() - ending.length())
                : name;
    }
}
