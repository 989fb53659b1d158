package dev.weir.cli.released;

import static dev.weir.cli.released.Listing.ROOT;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.reflect.ClassPath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Code that was compiled or written against a released public class still works. */
class ReleasedClassesTest {
  private static List<Class<?>> offered;

  @BeforeAll
  static void findPublicClasses() throws IOException {
    List<Path> sources;
    try (Stream<Path> modules = Files.list(ROOT)) {
      sources = modules.map(module -> module.resolve("src/main/java")).toList();
    }
    offered =
        ClassPath.from(ReleasedClassesTest.class.getClassLoader()).getAllClasses().stream()
            .filter(found -> found.getName().startsWith("dev.weir."))
            .filter(found -> hasSource(sources, found.getResourceName()))
            .<Class<?>>map(ClassPath.ClassInfo::load)
            .filter(ClassSurface::isOffered)
            .toList();
  }

  @Test
  void everyReleasedMemberRemains() throws IOException {
    Set<String> current = lines(offered, ClassSurface::of);

    new Listing("classes").addIfReleasing(current).assertKeptIn(current);
  }

  @Test
  void noReleasedTypeGainsAMethodThatMustBeImplemented() throws IOException {
    Set<String> released = Set.copyOf(new Listing("classes").names());
    List<Class<?>> extensible =
        offered.stream()
            .filter(type -> released.contains(ClassSurface.name(type) + ": can be extended"))
            .toList();
    Listing listing =
        new Listing("abstract-methods").addIfReleasing(lines(offered, ClassSurface::toImplement));

    assertThat(lines(extensible, ClassSurface::toImplement))
        .as("abstract methods of released types; give a new one a default")
        .isNotEmpty()
        .isSubsetOf(listing.names());
  }

  private static Set<String> lines(List<Class<?>> types, Function<Class<?>, Set<String>> facts) {
    return types.stream()
        .flatMap(type -> facts.apply(type).stream().map(f -> ClassSurface.name(type) + ": " + f))
        .collect(Collectors.toSet());
  }

  /** Tells the product's classes from tests and generated code. */
  private static boolean hasSource(List<Path> sources, String classFile) {
    String source = classFile.replaceFirst("[$.].*", ".java");
    return sources.stream().anyMatch(folder -> Files.exists(folder.resolve(source)));
  }
}
