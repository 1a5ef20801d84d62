package io.sqp4j.natives.common;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Edits the names in a temporary copy of a shared library, so that Linux's dynamic linker keeps it apart from every other
 * copy. The linker goes by names alone: it takes any loaded library with the soname that is asked for, and any symbol
 * that was loaded globally before a library's own. Java can pass it no flag against either. No code is changed.
 *
 * <p>The layouts are those of 64-bit, little-endian ELF in the System V ABI.
 */
public final class ElfLibrary {
    /** The first bytes of the file: the magic number, 64 bits, little-endian. */
    private static final String IDENTITY = "\177ELF\2\1";

    // Offsets in the file's header, and in that of a section.
    private static final int E_SHOFF = 40;
    private static final int E_SHNUM = 60;
    private static final int SH_TYPE = 4;
    private static final int SH_OFFSET = 24;
    private static final int SH_SIZE = 32;
    private static final int SH_LINK = 40;

    private static final int SECTION_BYTES = 64;
    private static final int SYMBOL_BYTES = 24;
    private static final int DYNAMIC_BYTES = 16;

    private static final int SHT_DYNAMIC = 6;
    private static final int SHT_DYNSYM = 11;
    private static final int SHT_GNU_HASH = 0x6ffffff6;
    private static final long DT_NULL = 0;
    private static final long DT_NEEDED = 1;
    private static final long DT_SONAME = 14;
    private static final long DT_SYMBOLIC = 16;

    /** The GNU hash of a name is its bytes as a number in this base. */
    private static final int HASH_BASE = 33;

    private final Path file;
    private final ByteBuffer bytes;
    private final Section dynamic;
    private final Section symbols;
    private final int names;

    private record Section(int start, int end, int link) {}

    private ElfLibrary(Path file, MappedByteBuffer mapped) throws IOException {
        this.file = file;
        bytes = mapped.order(ByteOrder.LITTLE_ENDIAN);
        if (bytes.limit() < SECTION_BYTES || !textAt(0).startsWith(IDENTITY)) {
            throw refusal("is not a 64-bit, little-endian ELF library");
        }
        dynamic = sectionOfType(SHT_DYNAMIC);
        symbols = sectionOfType(SHT_DYNSYM);
        names = section(symbols.link).start;
    }

    /** Opens a file, which every edit changes at once. */
    public static ElfLibrary edit(Path file) throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            return new ElfLibrary(file, channel.map(FileChannel.MapMode.READ_WRITE, 0, channel.size()));
        }
    }

    /** Returns the name that {@link #disguise} gives a symbol. It has the same hash, so the hash table stays right. */
    public static String disguised(String symbol) {
        return "" + (char) (symbol.charAt(0) + 1) + (char) (symbol.charAt(1) - HASH_BASE) + symbol.substring(2);
    }

    /** Makes the library call its own functions before any others of their names, and takes its soname away. */
    public void bindToItself() throws IOException {
        // Linkers leave spare entries after the one that ends the table.
        for (int at = dynamic.start; at + DYNAMIC_BYTES < dynamic.end; at += DYNAMIC_BYTES) {
            if (bytes.getLong(at) == DT_SONAME || bytes.getLong(at) == DT_NULL) {
                bytes.putLong(at, DT_SYMBOLIC).putLong(at + Long.BYTES, 0);
                return;
            }
        }
        throw refusal("has no room in its dynamic section");
    }

    /** Makes the library ask for another dependency, whose name is no longer than that of the present one. */
    public void replaceDependency(String present, String replacement) throws IOException {
        if (replacement.length() > present.length()) {
            throw new IllegalArgumentException(replacement + " is longer than " + present);
        }
        for (int at = dynamic.start; at < dynamic.end; at += DYNAMIC_BYTES) {
            int name = names + bytes.getInt(at + Long.BYTES);
            if (bytes.getLong(at) == DT_NEEDED && textAt(name).equals(present)) {
                bytes.put(name, (replacement + '\0').getBytes(StandardCharsets.US_ASCII));
                return;
            }
        }
        throw refusal("does not need " + present);
    }

    /** Renames symbols that the library defines or uses, so that only a library with the same disguise answers. */
    public void disguise(List<String> wanted) throws IOException {
        sectionOfType(SHT_GNU_HASH);
        Set<String> missing = new HashSet<>(wanted);
        for (int at = symbols.start; at < symbols.end && !missing.isEmpty(); at += SYMBOL_BYTES) {
            int name = names + bytes.getInt(at);
            for (String symbol : wanted) {
                if (bytes.get(name) == symbol.charAt(0) && holds(name, symbol)) {
                    bytes.put(name, disguised(symbol).getBytes(StandardCharsets.US_ASCII));
                    missing.remove(symbol);
                }
            }
        }
        if (!missing.isEmpty()) {
            throw refusal("lacks " + String.join(", ", missing));
        }
    }

    private boolean holds(int at, String text) {
        for (int k = 0; k < text.length(); k++) {
            if (bytes.get(at + k) != text.charAt(k)) {
                return false;
            }
        }
        return bytes.get(at + text.length()) == 0;
    }

    private String textAt(int start) {
        StringBuilder text = new StringBuilder();
        for (int at = start; at < bytes.limit() && bytes.get(at) != 0; at++) {
            text.append((char) bytes.get(at));
        }
        return text.toString();
    }

    private Section sectionOfType(int type) throws IOException {
        for (int index = 0; index < bytes.getChar(E_SHNUM); index++) {
            if (bytes.getInt(headerOf(index) + SH_TYPE) == type) {
                return section(index);
            }
        }
        throw refusal("has no section of type 0x" + Integer.toHexString(type));
    }

    private Section section(int index) throws IOException {
        int header = headerOf(index);
        int start = (int) bytes.getLong(header + SH_OFFSET);
        return new Section(start, start + (int) bytes.getLong(header + SH_SIZE), bytes.getInt(header + SH_LINK));
    }

    private int headerOf(int index) throws IOException {
        long at = bytes.getLong(E_SHOFF) + (long) index * SECTION_BYTES;
        if (at < 0 || at + SECTION_BYTES > bytes.limit()) {
            throw refusal("is cut short");
        }
        return (int) at;
    }

    private IOException refusal(String fault) {
        return new IOException(file.getFileName() + " " + fault);
    }
}
