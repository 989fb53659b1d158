package dev.weir.cli.process;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Throwables;
import java.nio.channels.UnresolvedAddressException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Weir cannot start, for a reason that its user can mend. The message is fit to print as is. */
public final class StartupException extends RuntimeException {
  public StartupException(String message) {
    super(message);
  }

  private StartupException(String message, Throwable cause) {
    super(message, cause);
  }

  public static StartupException cannotListen(String key, Object address, Throwable cause) {
    return new StartupException(
        "%s: cannot listen on %s: %s. Fix: stop what is using it, or choose another address."
            .formatted(key, address, reason(cause)),
        cause);
  }

  /** The cause's message names the file. */
  public static StartupException cannotUseFile(String key, Throwable cause) {
    return new StartupException(key + ": " + cause.getMessage() + ".", cause);
  }

  public static StartupException cannotUseDataDir(Path dataDir, Throwable cause) {
    return new StartupException(
        "data_dir: cannot use %s: %s.".formatted(dataDir, reason(cause)), cause);
  }

  /** Several of the JDK's exceptions have only a file's name for a message, or none. */
  private static String reason(Throwable cause) {
    Throwable root = Throwables.getRootCause(cause);
    if (root instanceof AccessDeniedException denied) {
      return "no permission to write " + denied.getFile();
    }
    if (root instanceof FileAlreadyExistsException inTheWay) {
      return inTheWay.getFile() + " is not a directory";
    }
    if (root instanceof NoSuchFileException missing) {
      return missing.getFile() + " cannot be created";
    }
    if (root instanceof UnresolvedAddressException) {
      return "the host is unknown";
    }
    return requireNonNullElse(root.getMessage(), root.getClass().getSimpleName());
  }
}
