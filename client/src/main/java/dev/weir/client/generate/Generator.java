package dev.weir.client.generate;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import javax.lang.model.SourceVersion;

/**
 * Writes the Java sources for a spec. As a main class, it takes the flags of {@code weir generate}.
 */
public final class Generator {
  private static final String USAGE = "usage: --spec metrics.json --package NAME --out DIR";

  private Generator() {}

  /** Exits only after a failure, so that a build tool can call it in its own JVM. */
  public static void main(String[] args) {
    int status = run(List.of(args), System.err);
    if (status != 0) {
      System.exit(status);
    }
  }

  static int run(List<String> args, PrintStream err) {
    var flags = new HashMap<String, String>();
    List<String> words =
        args.stream()
            .flatMap(arg -> Arrays.stream(arg.split("=", arg.startsWith("--") ? 2 : 1)))
            .toList();
    for (int i = 0; i + 1 < words.size(); i += 2) {
      flags.put(words.get(i), words.get(i + 1));
    }
    String spec = flags.get("--spec");
    String packageName = flags.get("--package");
    String out = flags.get("--out");
    if (spec == null || packageName == null || out == null || words.size() != 6) {
      err.println(USAGE);
      return args.contains("--help") ? 0 : 2;
    }
    try {
      generate(Path.of(spec), packageName, Path.of(out));
      return 0;
    } catch (SpecException e) {
      err.println(e.getMessage());
      return 2;
    } catch (IOException e) {
      err.println("cannot write under " + out + ": " + e);
      return 1;
    }
  }

  /**
   * Writes a file for each metric and enum tag into the package's folder under {@code out}, and
   * removes those that an earlier spec left there. After a mistake, nothing has been changed.
   *
   * @throws IOException if the sources cannot be written
   */
  public static void generate(Path spec, String packageName, Path out)
      throws SpecException, IOException {
    if (!SourceVersion.isName(packageName, SourceVersion.RELEASE_17)
        || !packageName.matches("(?!java(\\.|$))[\\w.]+")) {
      throw new SpecException(
          Mistakes.quote(packageName)
              + " cannot be the package. Fix: use a name like com.acme.metrics.");
    }
    Map<String, String> sources =
        sources(SpecReader.read(spec.toString(), read(spec)), packageName);
    Path folder = Files.createDirectories(out.resolve(packageName.replace('.', '/')));
    for (String name : sources.keySet()) {
      Path file = folder.resolve(name);
      if (Files.exists(file) && !isGenerated(file)) {
        throw new SpecException(
            file + " was not generated, and is in the way. Fix: move it, or use another package.");
      }
    }
    removeAllBut(sources.keySet(), folder);
    for (Map.Entry<String, String> source : sources.entrySet()) {
      Path file = folder.resolve(source.getKey());
      // A file that keeps its time is not compiled again.
      if (!Files.exists(file) || !text(file).equals(source.getValue())) {
        Files.writeString(file, source.getValue());
      }
    }
  }

  /** Returns the text of each file, by its name. */
  static Map<String, String> sources(Spec spec, String packageName) {
    List<Spec.Tag> enumTags = spec.tags().stream().filter(Spec.Tag::isEnum).toList();
    JavaNames types = JavaNames.forTypes();
    Map<String, String> enums = types.types(enumTags.stream().map(Spec.Tag::name).toList(), "Tag");
    Map<String, String> classes =
        types.types(spec.metrics().stream().map(Spec.Metric::dottedName).toList(), "Metric");
    var sources = new TreeMap<String, String>();
    for (Spec.Tag tag : enumTags) {
      String name = Objects.requireNonNull(enums.get(tag.name()));
      sources.put(name + ".java", EnumWriter.write(packageName, name, tag));
    }
    for (Spec.Metric metric : spec.metrics()) {
      String name = Objects.requireNonNull(classes.get(metric.dottedName()));
      sources.put(name + ".java", MetricWriter.write(packageName, name, metric, enums));
    }
    return sources;
  }

  private static byte[] read(Path spec) throws SpecException {
    try {
      return Files.readAllBytes(spec);
    } catch (IOException e) {
      String fault = Files.exists(spec) ? "cannot be read (" + e + ")" : "there is no such file";
      throw new SpecException(spec + ": " + fault + ". Fix: give the path of the JSON spec.");
    }
  }

  private static void removeAllBut(Set<String> current, Path folder) throws IOException {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.java")) {
      for (Path file : files) {
        if (!current.contains(file.getFileName().toString()) && isGenerated(file)) {
          Files.delete(file);
        }
      }
    }
  }

  private static boolean isGenerated(Path file) throws IOException {
    return Files.isRegularFile(file) && text(file).startsWith(JavaSource.HEADER);
  }

  private static String text(Path file) throws IOException {
    return new String(Files.readAllBytes(file), StandardCharsets.UTF_8);
  }
}
