package dev.weir.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.syntax.elements.GivenClassesConjunction;
import dev.weir.common.relabel.RelabelStep;
import dev.weir.common.rules.Rule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final Path ROOT = Path.of(System.getProperty("weir.root"));
  private static final List<String> MODULES =
      List.of(
          "common", "usage", "router", "aggregator", "cluster", "query", "server", "client", "cli");
  private static final String INPUTS =
      "otlp otlpjson remotewrite statsd graphite scrape discovery fetch exposition"
          + " listen net http grpc request linesocket lines protobuf prometheus";
  // Having a file under src/main tells the product's classes from tests and generated code.
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(location -> hasSource(MODULES, location.asURI().toString()))
          .importPackages("dev.weir");

  /** By folder, since a released class keeps its package when it changes module. */
  @ParameterizedTest
  @CsvSource({
    "common,     ''",
    "client,     ''",
    "usage,      common",
    "router,     common usage",
    "aggregator, common",
    "cluster,    common router",
    "query,      common usage router",
    "server,     common usage router aggregator cluster query",
  })
  void moduleBuildsOnlyOn(String module, String allowed) {
    Set<String> others = new HashSet<>(MODULES);
    others.removeAll(List.of((module + " " + allowed).split(" ")));

    noClasses().that(in(Set.of(module))).should().dependOnClassesThat(in(others)).check(PRODUCT);
  }

  @Test
  void inputsFeedRoutingAndForwardingWhichKnowNothingOfThem() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("inputs")
        .definedBy(routerPackages(INPUTS))
        .layer("routing")
        .definedBy(routerPackages("route pods cache"))
        .layer("forwarding")
        .definedBy(routerPackages("forward"))
        .whereLayer("routing")
        .mayNotAccessAnyLayer()
        .whereLayer("forwarding")
        .mayNotAccessAnyLayer()
        .check(PRODUCT);
  }

  @Test
  void packagesFormNoCycle() {
    slices()
        .matching("dev.weir.(*).(*)..")
        .should()
        .beFreeOfCycles()
        // A rule holds its steps as plain values, and both classes are released where they are.
        .ignoreDependency(Rule.class, RelabelStep.class)
        .check(PRODUCT);
    slices()
        .matching("dev.weir.router.route.internal.(*)")
        .should()
        .beFreeOfCycles()
        .check(PRODUCT);
  }

  @ParameterizedTest
  @CsvSource({
    "io.micronaut.., dev.weir.cli.admin..",
    "io.micrometer.., dev.weir.cli.metrics..",
    "io.kubernetes.., dev.weir.cli.kubernetes..",
    "picocli.., dev.weir.cli..",
    "net.openhft.., dev.weir.aggregator.cold..",
  })
  void libraryStaysInItsPackage(String library, String home) {
    forbid(noClasses().that().resideOutsideOfPackage(home), library);
  }

  @ParameterizedTest
  @CsvSource({
    "dev.weir.., dev.weir.loadtest..",
    "dev.weir.common.., io.netty..",
    "dev.weir.common.., io.grpc..",
    "dev.weir.router.route.., io.netty..",
    "dev.weir.router.forward.., io.netty..",
    "dev.weir.aggregator.engine.., dev.weir.aggregator.disk..",
    "dev.weir.aggregator.engine.., dev.weir.common.config..",
    "dev.weir.aggregator.engine.., java.net..",
    "dev.weir.aggregator.engine.., java.nio.file..",
    "dev.weir.aggregator.., dev.weir.common.rules..",
    "dev.weir.cli.process.., dev.weir.router..",
    "dev.weir.cli.process.., dev.weir.aggregator..",
  })
  void packageKnowsNothingOf(String subject, String forbidden) {
    forbid(noClasses().that().resideInAPackage(subject), forbidden);
  }

  @Test
  void engineReadsNoClockSoThatReplayRepeatsIt() {
    noClasses()
        .that()
        .resideInAPackage("dev.weir.aggregator.engine..")
        .should()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .dependOnClassesThat()
        .haveFullyQualifiedName("dev.weir.common.time.Clock")
        .check(PRODUCT);
  }

  @Test
  void everyPackageStatesItsJob() throws IOException {
    for (String module : MODULES) {
      try (Stream<Path> files = Files.walk(sources(module))) {
        assertThat(
                files
                    .filter(file -> file.toString().endsWith(".java"))
                    .map(Path::getParent)
                    .distinct())
            .allSatisfy(folder -> assertThat(folder.resolve("package-info.java")).exists());
      }
    }
  }

  private static void forbid(GivenClassesConjunction subject, String packages) {
    subject.should().dependOnClassesThat().resideInAPackage(packages).check(PRODUCT);
  }

  private static String[] routerPackages(String names) {
    return Stream.of(names.split(" "))
        .map(name -> "dev.weir.router." + name + "..")
        .toArray(String[]::new);
  }

  private static DescribedPredicate<JavaClass> in(Set<String> modules) {
    return DescribedPredicate.describe(
        "are in " + modules,
        type ->
            type.getName().startsWith("dev.weir.")
                && hasSource(modules, type.getName().replace('.', '/') + ".class"));
  }

  private static boolean hasSource(Collection<String> modules, String classFile) {
    String source =
        classFile.substring(classFile.lastIndexOf("dev/weir/")).replaceFirst("[$.].*", ".java");
    return modules.stream().anyMatch(module -> Files.exists(sources(module).resolve(source)));
  }

  private static Path sources(String module) {
    return ROOT.resolve(module).resolve("src/main/java");
  }
}
