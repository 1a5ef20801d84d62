package io.sqp4j.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.GeneralCodingRules.ACCESS_STANDARD_STREAMS;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final String CORE = "io.sqp4j.core.";

    /** The packages of sqp-core. Each may use only those after it. */
    private static final List<String> LAYERS = List.of(
            "service",
            "realtime",
            "assembly",
            "form",
            "search",
            "loop",
            "method",
            "fit",
            "certificate",
            "scaling",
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
    void branchAndBoundHasNoCyclesAndSeesOnlyTheApi() {
        slices().matching("io.sqp4j.discrete.(*)..").should().beFreeOfCycles().check(CLASSES);
        noClasses()
                .that()
                .resideInAPackage("io.sqp4j.discrete..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(CORE + ".", "io.sqp4j.model..")
                .check(CLASSES);
    }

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
    void onlyThePositionMovesThePointSetsMultipliersOrRescales() {
        Map<String, List<String>> writers = Map.of(
                "Iterate", List.of("moveToTrial", "setMultipliers", "moveMultipliers", "rescale", "remeasure"),
                "Evaluator", List.of("rescale", "beginSolve", "setAccuracy"),
                "ViolationMeasure", List.of("calibrate", "tighten"),
                "Tolerances", List.of("setRelaxed"));
        writers.forEach((owner, names) -> names.forEach(name -> assertThat(callersOf(CORE + "problem." + owner, name))
                .as(owner + "." + name)
                // The problem's own classes call each other, and a covariance has an evaluator but no iterate.
                .filteredOn(caller -> !caller.startsWith(CORE + "problem.") && !caller.endsWith("fit.LocalProblem"))
                .containsOnly(CORE + "loop.Position")));
    }

    @Test
    void onlyTheLoopAndTheMakerOfStartsHoldThePosition() {
        assertThat(CLASSES.get(CORE + "loop.Position").getMethodCallsToSelf())
                .extracting(call -> call.getOriginOwner().getSimpleName())
                .containsOnly("Position", "Loop", "DifferenceControl", "Starts", "DomainSearch");
        assertThat(callersOf(CORE + "certificate.Snapshot", "take")).containsOnly(CORE + "loop.Position");
    }

    @Test
    void noMethodSeesAnotherAndOnlyTheAssemblySeesAny() {
        slices().matching(CORE + "method.(*)..").should().notDependOnEachOther().check(CLASSES);
        noClasses()
                .that()
                .resideOutsideOfPackages(CORE + "method.*..", CORE + "assembly")
                .should()
                .dependOnClassesThat()
                .resideInAPackage(CORE + "method.*..")
                .check(CLASSES);
    }

    @Test
    void noMethodGivesAVerdict() {
        noClasses()
                .that()
                .resideInAPackage(CORE + "method..")
                .should()
                .dependOnClassesThat()
                .haveNameMatching(".*[.](Ending|Status|Snapshot)")
                .check(CLASSES);
    }

    /** The layers keep it from the loop, and the test above from the iterate's setters. JudgeTest checks the arrays too. */
    @Test
    void judgingWritesNoFieldOfAnotherPackage() {
        noClasses()
                .that()
                .resideInAPackage(CORE + "certificate")
                .should()
                .setFieldWhere(DescribedPredicate.describe(
                        "its owner is elsewhere",
                        access -> !access.getTargetOwner().getPackageName().equals(CORE + "certificate")))
                .check(CLASSES);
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

    private static List<String> callersOf(String owner, String method) {
        return CLASSES.get(owner).getMethods().stream()
                .filter(found -> found.getName().equals(method))
                .flatMap(found -> found.getAccessesToSelf().stream())
                .map(access -> access.getOriginOwner().getName())
                .toList();
    }
}
