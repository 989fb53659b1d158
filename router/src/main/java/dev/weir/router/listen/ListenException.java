package dev.weir.router.listen;

import com.google.common.base.Throwables;
import java.io.IOException;
import java.nio.channels.UnresolvedAddressException;
import java.util.Objects;

/** A listener could not be opened. The message is for the user, and needs no stack trace. */
public final class ListenException extends Exception {
  private static final long serialVersionUID = 1;

  ListenException(String key, Object address, Exception cause) {
    super("listen.%s: cannot listen on %s: %s.".formatted(key, address, explain(cause)), cause);
  }

  /** For the files that a key names. */
  ListenException(String key, IOException cause) {
    super(key + ": " + cause.getMessage() + ".", cause);
  }

  private static String explain(Exception cause) {
    Throwable root = Throwables.getRootCause(cause);
    String fault = Objects.requireNonNullElse(root.getMessage(), root.toString());
    if (fault.contains("already in use")) {
      return "the address is in use. Fix: stop the program that has it, or choose another";
    } else if (root instanceof UnresolvedAddressException || fault.contains("Unresolved")) {
      return "the host's name is not known. Fix: use an address of this machine, or 0.0.0.0";
    } else if (fault.contains("assign requested address")) {
      return "it is not an address of this machine. Fix: use one that is, or 0.0.0.0";
    }
    return fault;
  }
}
