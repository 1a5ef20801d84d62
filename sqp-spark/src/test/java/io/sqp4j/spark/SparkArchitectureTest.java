package io.sqp4j.spark;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SparkArchitectureTest {
    private static final JavaClasses SPARK = new ClassFileImporter().importPath("target/classes");

    private static final Set<String> EXPORTED =
            Set.of("io.sqp4j", "io.sqp4j.spi", "io.sqp4j.model", "io.sqp4j.model.ampl", "io.sqp4j.spark");

    /** With the core's own starts and ranking, a cluster gives the answers of {@code Solver.multiStart}. */
    @Test
    void usesOnlyWhatIsExportedAndTheCoresMultiStart() {
        assertThat(SPARK.stream()
                        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                        .map(dependency -> dependency.getTargetClass().getBaseComponentType())
                        .filter(used -> used.getName().startsWith("io.sqp4j."))
                        .filter(used -> !EXPORTED.contains(used.getPackageName()))
                        .map(JavaClass::getName))
                .containsOnly(
                        "io.sqp4j.core.service.batch.Candidate",
                        "io.sqp4j.core.service.batch.Candidate$Tier",
                        "io.sqp4j.core.service.batch.Shortlist",
                        "io.sqp4j.core.search.StartMaker",
                        "io.sqp4j.spi.support.Release");
    }

    /** The module has no descriptor to hide a second package, and a single one has no cycles. */
    @Test
    void isOnePackage() {
        assertThat(SPARK).extracting(JavaClass::getPackageName).containsOnly("io.sqp4j.spark");
    }

    @Test
    void neverPrintsOrEndsAnExecutor() {
        noClasses()
                .should(ACCESS_STANDARD_STREAMS)
                .orShould()
                .callMethod(System.class, "exit", int.class)
                .check(SPARK);
    }
}
