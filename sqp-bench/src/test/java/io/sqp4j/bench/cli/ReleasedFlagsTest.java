package io.sqp4j.bench.cli;

import static org.assertj.core.api.Assertions.assertThatNoException;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The subcommands and flags of the releases. These lines may not be edited. */
class ReleasedFlagsTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "--out results --quick --suite kkt,dense,sparse,small,methods,models --models mine --backend java,jblas",
                "--name laptop --max-size 100 --time-limit 2.5 --budget 60 -o threads=1 --option kkt=dense",
                "--help",
                "compare --out comparison a.json b.json",
                "scaling --family charges --heap 2g --time-limit 9 -o threads=1 --option kkt=auto 10 20",
                "export charges 10 charges.nl",
                "jmh -f 1",
                "warm-step --horizon 5 --steps 10",
                "batch --solves 10 --rounds 2",
                "soak --solves 10 --backend java,jblas",
                "--out results --models mine --peer ipopt=ipopt --peer sqp=bin/sqp",
                "tune --out profile.txt --budget 30 --max-size 512 --backend jblas,openblas",
                "rate --order 100 --threads 1 --rounds 3 --backend java,openblas",
                "control car --horizon 5 --runs 2 --ticks 10 --baseline other --cpu-time --plot path.svg",
                "deadline --order 100 --backend java,jblas --limits 0.1,0.2 a.nl b.nl",
                "fit-size 100 1000",
                "evaluation jars a.nl b.nl"
            })
    void aReleasedCommandLineStillParses(String line) {
        assertThatNoException().isThrownBy(() -> Main.commandLine().parseArgs(line.split(" ", -1)));
    }
}
