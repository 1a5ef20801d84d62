package io.sqp4j.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String CORE = "io.sqp4j.core.";

    /** The packages of sqp-core. Each may use only those after it. */
    private static final List<String> LAYERS = List.of(
            "service",
            "realtime",
            "driver",
            "fit",
            "recovery",
            "termination",
            "scaling",
            "barrier",
            "restoration",
            "globalization",
            "step",
            "hessian",
            "problem",
            "qp",
            "kkt",
            "linalg",
            "run");

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(location -> !location.contains("-tests.jar"))
            .importPackages("io.sqp4j");

    @Test
    void theCoresImportsRunOneWay() {
        assertThat(CLASSES.getPackage("io.sqp4j.core").getSubpackages())
                .extracting(found -> found.getRelativeName())
                .containsExactlyInAnyOrderElementsOf(LAYERS);
        for (int layer = 1; layer < LAYERS.size(); layer++) {
            String[] above =
                    LAYERS.stream().limit(layer).map(name -> CORE + name + "..").toArray(String[]::new);
            noClasses()
                    .that()
                    .resideInAPackage(CORE + LAYERS.get(layer) + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(above)
                    .check(CLASSES);
        }
    }

    @Test
    void theCoreAndTheModelHaveNoCycles() {
        slices().matching("io.sqp4j.core.(**)").should().beFreeOfCycles().check(CLASSES);
        slices().matching("io.sqp4j.model.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void theCommandUsesOnlyWhatIsExported() {
        noClasses()
                .that()
                .resideInAPackage("io.sqp4j.cli..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "io.sqp4j.core..",
                        "io.sqp4j.natives..",
                        "io.sqp4j.spi.support..",
                        "io.sqp4j.model.block..",
                        "io.sqp4j.model.external..",
                        "io.sqp4j.model.graph..",
                        "io.sqp4j.model.kernel..",
                        "io.sqp4j.model.smoothing..",
                        "io.sqp4j.model.tape..")
                .check(CLASSES);
    }

    @Test
    void theLibraryNeverPrintsOrExits() {
        noClasses()
                .that()
                .resideOutsideOfPackage("io.sqp4j.cli..")
                .should(ACCESS_STANDARD_STREAMS)
                .orShould()
                .callMethod(System.class, "exit", int.class)
                .orShould()
                .callMethod(Runtime.class, "halt", int.class)
                .check(CLASSES);
    }
}
