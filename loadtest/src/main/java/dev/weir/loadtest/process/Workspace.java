package dev.weir.loadtest.process;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A scratch directory and the processes that use it. Closing it, or Ctrl-C, leaves neither. */
public final class Workspace implements AutoCloseable {
  private static volatile boolean interrupted;

  private final Path directory;
  private final boolean keepFiles;
  private final List<Child> children = new ArrayList<>();
  private final Thread onExit = new Thread(this::interrupt, "clean-up");
  private boolean closed;

  private Workspace(Path directory, boolean keepFiles) {
    this.directory = directory;
    this.keepFiles = keepFiles;
  }

  public static Workspace temporary() {
    return under(Path.of(System.getProperty("java.io.tmpdir")), false);
  }

  public static Workspace under(Path parent, boolean keepFiles) {
    try {
      var workspace =
          new Workspace(Files.createTempDirectory(parent, "weir-").toAbsolutePath(), keepFiles);
      Runtime.getRuntime().addShutdownHook(workspace.onExit);
      return workspace;
    } catch (IOException e) {
      throw new RunFailure("cannot make a directory in " + parent, e);
    }
  }

  /** Whether a signal is ending this process, so that failures from here on mean nothing. */
  public static boolean interrupted() {
    return interrupted;
  }

  public Path path(String name) {
    return directory.resolve(name);
  }

  public synchronized Path write(String name, String text) {
    requireOpen();
    try {
      return Files.writeString(path(name), text);
    } catch (IOException e) {
      throw new RunFailure("cannot write " + path(name), e);
    }
  }

  /** Starts a process, whose output is appended to {@code NAME.log}. */
  public synchronized Child start(
      String name, List<String> command, Map<String, String> environment) {
    requireOpen();
    Child child = Child.start(name, command, environment, path(name + ".log"));
    children.add(child);
    return child;
  }

  @Override
  public void close() {
    cleanUp();
    try {
      Runtime.getRuntime().removeShutdownHook(onExit);
    } catch (IllegalStateException exiting) {
      interrupted = true;
    }
  }

  private void interrupt() {
    interrupted = true;
    cleanUp();
  }

  private void requireOpen() {
    if (closed) {
      throw new RunFailure("the run has ended");
    }
  }

  private synchronized void cleanUp() {
    if (closed) {
      return;
    }
    closed = true;
    children.forEach(Child::kill);
    if (keepFiles) {
      System.err.println("Logs and data are kept in " + directory);
      return;
    }
    try {
      MoreFiles.deleteRecursively(directory, RecursiveDeleteOption.ALLOW_INSECURE);
    } catch (IOException e) {
      System.err.println("Could not remove " + directory + ": " + e);
    }
  }
}
