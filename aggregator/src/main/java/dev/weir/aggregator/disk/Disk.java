package dev.weir.aggregator.disk;

import java.io.IOException;
import java.util.List;

/**
 * A directory. Safe on any thread. What is written to a file is durable after {@link
 * DiskFile#sync}; a new name, a rename or a deletion after {@link #sync}.
 */
public interface Disk {
  /** A directory within this one, created if need be. */
  Disk directory(String name) throws IOException;

  /** Opens a file, creating it empty if need be. */
  DiskFile open(String name) throws IOException;

  /** The names of files and directories, sorted. */
  List<String> list() throws IOException;

  /** Replaces {@code to} in one step. */
  void rename(String from, String to) throws IOException;

  /** Deletes a file or an empty directory, if it exists. */
  void delete(String name) throws IOException;

  void sync() throws IOException;

  /** The file's name as an operator would look for it. */
  String describe(String name);

  /** The size of the volume. */
  default long totalBytes() {
    return Long.MAX_VALUE;
  }

  /** How much more may be written to the volume. */
  default long usableBytes() {
    return Long.MAX_VALUE;
  }
}
