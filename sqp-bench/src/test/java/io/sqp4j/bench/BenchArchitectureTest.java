package io.sqp4j.bench;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackages;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.name;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import org.junit.jupiter.api.Test;

class BenchArchitectureTest {
    private static final JavaClasses BENCH = new ClassFileImporter().importPath("target/classes");

    /** Each package may use only those named for it, which also rules out cycles. */
    @Test
    void importsRunOneWay() {
        var layers = layeredArchitecture().consideringOnlyDependenciesInLayers();
        for (String name : List.of(
                "cli",
                "run",
                "trial",
                "report",
                "service",
                "control",
                "deadline",
                "fit",
                "geometry",
                "kit",
                "kkt",
                "problems",
                "results")) {
            layers = layers.layer(name).definedBy("io.sqp4j.bench." + name + "..");
        }
        layers.whereLayer("cli")
                .mayOnlyAccessLayers(
                        "run",
                        "trial",
                        "report",
                        "service",
                        "control",
                        "deadline",
                        "fit",
                        "geometry",
                        "kit",
                        "kkt",
                        "problems",
                        "results")
                .whereLayer("run")
                .mayOnlyAccessLayers("trial", "kkt", "problems", "results")
                .whereLayer("trial")
                .mayOnlyAccessLayers("kkt", "problems", "results")
                .whereLayer("report")
                .mayOnlyAccessLayers("results")
                .whereLayer("kit")
                .mayOnlyAccessLayers("results")
                .whereLayer("service")
                .mayOnlyAccessLayers("control")
                .whereLayer("deadline")
                .mayNotAccessAnyLayer()
                .whereLayer("control")
                .mayNotAccessAnyLayer()
                .whereLayer("fit")
                .mayNotAccessAnyLayer()
                .whereLayer("geometry")
                .mayNotAccessAnyLayer()
                .whereLayer("kkt")
                .mayNotAccessAnyLayer()
                .whereLayer("problems")
                .mayNotAccessAnyLayer()
                .whereLayer("results")
                .mayNotAccessAnyLayer()
                .ensureAllClassesAreContainedInArchitecture()
                .check(BENCH);
    }

    /** No exported method gives a back end by name, to time a factorisation alone, or tells whether a model has kinks. */
    @Test
    void usesOnlyWhatIsExportedAndTheChoiceOfBackEnds() {
        var internal = resideInAPackage("io.sqp4j..")
                .and(resideOutsideOfPackages(
                        "io.sqp4j.bench..",
                        "io.sqp4j",
                        "io.sqp4j.spi",
                        "io.sqp4j.model",
                        "io.sqp4j.model.ampl",
                        "io.sqp4j.model.control"))
                .and(not(name("io.sqp4j.core.linalg.backend.Backends")))
                .and(not(name("io.sqp4j.spi.support.ModelAccess")));
        noClasses().should().dependOnClassesThat(internal).check(BENCH);
    }
}
