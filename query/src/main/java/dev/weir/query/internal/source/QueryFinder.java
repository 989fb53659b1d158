package dev.weir.query.internal.source;

import dev.weir.common.config.StoreAccess;
import dev.weir.common.mistake.InvalidValueException;
import dev.weir.common.yaml.YamlText;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Collection;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.yaml.snakeyaml.reader.UnicodeReader;

/**
 * Finds the queries in files, folders and stores. What cannot be read is named, and the rest go on.
 */
public final class QueryFinder {
  private static final Pattern DOCUMENT = Pattern.compile("(?i).*\\.(json|ya?ml|rules?)");
  private static final Pattern LOG =
      Pattern.compile("(?i).*\\.(log|jsonl|ndjson)([.-][\\d-]+)?(\\.gz)?");
  private static final Pattern SOURCE_CODE =
      Pattern.compile("(?i).*\\.(jsonnet|libsonnet|tpl|j2|tmpl|json\\.gz)");
  private static final int SNIFFED_BYTES = 64 << 10;

  private final Collector out = new Collector();

  private QueryFinder() {}

  public static Found find(List<Path> paths, List<StoreAccess> stores) {
    QueryFinder finder = new QueryFinder();
    finder.list(paths).forEach(file -> finder.read(file, paths.contains(file)));
    stores.forEach(store -> RulesApi.read(store, finder.out));
    return finder.out.found();
  }

  /** The queries of a document that is already at hand. */
  public static Found inText(String name, String text) {
    Collector out = new Collector();
    new DocumentReader(name, out).read(text, line -> 0);
    return out.found();
  }

  /** Differs when a file under these paths has come, gone or changed. */
  public static List<String> fingerprint(List<Path> paths) {
    return new QueryFinder()
        .list(paths).stream()
            .map(file -> file + " " + file.toFile().lastModified() + " " + file.toFile().length())
            .toList();
  }

  private Collection<Path> list(List<Path> paths) {
    Map<Path, Path> byRealPath = new LinkedHashMap<>();
    for (Path path : paths) {
      for (Path file : Files.isDirectory(path) ? filesUnder(path) : Set.of(path)) {
        byRealPath.putIfAbsent(file.toAbsolutePath().normalize(), file);
      }
    }
    return byRealPath.values();
  }

  /** Hidden folders are left out: a mounted ConfigMap has each file again in one. */
  private Set<Path> filesUnder(Path root) {
    Set<Path> files = new TreeSet<>();
    try {
      Files.walkFileTree(
          root,
          EnumSet.of(FileVisitOption.FOLLOW_LINKS),
          Integer.MAX_VALUE,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
              boolean hidden =
                  !folder.equals(root) && folder.getFileName().toString().startsWith(".");
              return hidden ? FileVisitResult.SKIP_SUBTREE : FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
              if (!attributes.isOther()) {
                files.add(file);
              }
              return FileVisitResult.CONTINUE;
            }

            @Override
            public FileVisitResult visitFileFailed(Path file, IOException failure) {
              if (!(failure instanceof FileSystemLoopException)) {
                out.unread(file.toString(), "it cannot be opened; check its permissions", "");
              }
              return FileVisitResult.CONTINUE;
            }
          });
    } catch (IOException e) {
      out.unread(root.toString(), "it cannot be listed: " + e.getMessage(), "");
    }
    return files;
  }

  private void read(Path file, boolean named) {
    String name = file.toString();
    try {
      if (SOURCE_CODE.matcher(name).matches()) {
        out.unread(name, "it has to be rendered or unpacked first", "");
      } else if (LOG.matcher(name).matches() || isLog(file)) {
        readLog(file);
      } else if (named
          || DOCUMENT.matcher(name).matches()
          || !file.getFileName().toString().contains(".")) {
        String text = YamlText.read(file);
        if (!Files.isRegularFile(file) && LogReader.holdsQuery(text)) {
          new LogReader(name, out).read(new BufferedReader(new StringReader(text)));
        } else if (named
            || DOCUMENT.matcher(name).matches()
            || DocumentReader.mayHoldQueries(text)) {
          new DocumentReader(name, out).read(text, line -> line);
        }
      }
    } catch (InvalidValueException e) {
      out.unread(name, "it " + e.fault() + "; " + e.fix(), "");
    } catch (IOException e) {
      out.unread(
          name,
          Files.exists(file) ? "it cannot be read: " + e.getMessage() : "it does not exist",
          "");
    }
  }

  private static boolean isLog(Path file) throws IOException {
    if (!Files.isRegularFile(file) || file.toString().matches("(?i).*\\.ya?ml")) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      return LogReader.holdsQuery(new String(in.readNBytes(SNIFFED_BYTES), StandardCharsets.UTF_8));
    }
  }

  private void readLog(Path file) throws IOException {
    try (InputStream raw = Files.newInputStream(file);
        InputStream in = file.toString().endsWith(".gz") ? new GZIPInputStream(raw) : raw) {
      if (!new LogReader(file.toString(), out).read(new BufferedReader(new UnicodeReader(in)))
          && Files.size(file) > 0) {
        out.unread(file.toString(), "no line of it is from Prometheus's or Mimir's query log", "");
      }
    }
  }
}
