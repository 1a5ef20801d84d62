package io.sqp4j.natives.cuda;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Points a 64-bit little-endian ELF library at another major version of a library that it needs. NVIDIA uses the soname
 * as the version of every symbol too, so a symbolic link would not do: the dynamic linker checks that name and its hash.
 */
final class ElfDependency {
    // Offsets within Elf64_Ehdr, Elf64_Shdr, Elf64_Verneed and Elf64_Vernaux, under their names in elf.h.
    private static final int E_SHOFF = 40;
    private static final int E_SHENTSIZE = 58;
    private static final int E_SHNUM = 60;
    private static final int SH_TYPE = 4;
    private static final int SH_OFFSET = 24;
    private static final int SH_LINK = 40;
    private static final int SH_INFO = 44;
    private static final int VN_FILE = 4;
    private static final int VN_AUX = 8;
    private static final int VN_NEXT = 12;
    private static final int VNA_HASH = 0;
    private static final int VNA_NAME = 8;
    private static final int SHT_GNU_VERNEED = 0x6ffffffe;

    private ElfDependency() {}

    /**
     * Returns a copy of the library that needs the other soname, which must be as long. The linker stores a string once,
     * so the entry DT_NEEDED changes with the version's.
     */
    static byte[] replace(byte[] library, String soname, String other) {
        if (soname.length() != other.length()) {
            throw new IllegalArgumentException(other + " is not as long as " + soname);
        }
        ByteBuffer elf = ByteBuffer.wrap(library.clone()).order(ByteOrder.LITTLE_ENDIAN);
        for (int section = 0; section < elf.getShort(E_SHNUM); section++) {
            int header = header(elf, section);
            if (elf.getInt(header + SH_TYPE) == SHT_GNU_VERNEED && replaceNeed(elf, header, soname, other)) {
                return elf.array();
            }
        }
        throw new IllegalStateException("JCuda's library has no versioned dependency on " + soname);
    }

    private static boolean replaceNeed(ByteBuffer elf, int header, String soname, String other) {
        int strings = (int) elf.getLong(header(elf, elf.getInt(header + SH_LINK)) + SH_OFFSET);
        int need = (int) elf.getLong(header + SH_OFFSET);
        for (int left = elf.getInt(header + SH_INFO); left > 0; left--) {
            int version = need + elf.getInt(need + VN_AUX);
            int name = strings + elf.getInt(version + VNA_NAME);
            if (name == strings + elf.getInt(need + VN_FILE) && holds(elf, name, soname)) {
                elf.put(name, other.getBytes(US_ASCII));
                elf.putInt(version + VNA_HASH, hash(other));
                return true;
            }
            need += elf.getInt(need + VN_NEXT);
        }
        return false;
    }

    private static int header(ByteBuffer elf, int section) {
        return (int) elf.getLong(E_SHOFF) + section * elf.getShort(E_SHENTSIZE);
    }

    private static boolean holds(ByteBuffer elf, int at, String text) {
        byte[] wanted = (text + '\0').getBytes(US_ASCII);
        return elf.slice(at, wanted.length).equals(ByteBuffer.wrap(wanted));
    }

    /** The hash function of the System V ABI. */
    private static int hash(String name) {
        int hash = 0;
        for (byte letter : name.getBytes(US_ASCII)) {
            hash = (hash << 4) + letter;
            int high = hash & 0xf0000000;
            hash = (hash ^ (high >>> 24)) & ~high;
        }
        return hash;
    }
}
