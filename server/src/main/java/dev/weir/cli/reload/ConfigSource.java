package dev.weir.cli.reload;

import dev.weir.common.config.Config;
import dev.weir.common.config.ConfigLoader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The configuration file, or the defaults where there is none. */
public final class ConfigSource {
  private final @Nullable Path file;
  private volatile Optional<Revision> lastRead = Optional.empty();

  public ConfigSource(@Nullable Path file) {
    this.file = file;
  }

  public String name() {
    return file == null ? "the default configuration" : file.toString();
  }

  public Config load() {
    lastRead = revision();
    return file == null ? Config.defaults() : ConfigLoader.load(file);
  }

  /** A pipe, read again, would look like an empty file, and so remove every rule. */
  boolean rereadable() {
    return file != null && (Files.isRegularFile(file) || !Files.exists(file));
  }

  /** The revision that {@link #load} last saw, whether or not it was valid. */
  Optional<Revision> lastRead() {
    return lastRead;
  }

  /** Follows links, so that it sees the swap by which Kubernetes updates a ConfigMap. */
  Optional<Revision> revision() {
    if (file == null) {
      return Optional.empty();
    }
    try {
      BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
      return now.isRegularFile()
          ? Optional.of(new Revision(now.fileKey(), now.lastModifiedTime(), now.size()))
          : Optional.empty();
    } catch (IOException absent) {
      return Optional.empty();
    }
  }

  record Revision(@Nullable Object inode, FileTime modified, long bytes) {}
}
