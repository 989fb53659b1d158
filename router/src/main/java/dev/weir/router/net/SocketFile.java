package dev.weir.router.net;

import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketAddress;
import java.net.SocketException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Looks after the file of a listener on a Unix socket. */
public final class SocketFile implements Listener {
  private static final Logger LOG = LoggerFactory.getLogger(SocketFile.class);

  private final Path path;
  private final Listener listener;

  /** Opens the socket itself. */
  public interface Binder {
    Listener bind(UnixDomainSocketAddress address) throws IOException;
  }

  /** Binds at once, in place of a socket that a crash left behind. */
  public SocketFile(Path path, Binder binder) throws IOException {
    this.path = path;
    UnixDomainSocketAddress address = UnixDomainSocketAddress.of(path);
    if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
      removeStale(address);
    } else if (!Files.isDirectory(path.resolveSibling("."))) {
      throw new IOException("its directory does not exist");
    }
    listener = binder.bind(address);
    try {
      // Senders run as other users; the directory decides who can get here.
      Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-rw-rw-"));
    } catch (IOException | UnsupportedOperationException e) {
      LOG.warn("Other users may be unable to write to {}: {}", path, e.toString());
    }
  }

  @Override
  public SocketAddress address() {
    return listener.address();
  }

  /** The file goes first, while it cannot yet be a successor's. */
  @Override
  public void beginDrain() {
    try {
      Files.deleteIfExists(path);
    } catch (IOException e) {
      LOG.warn("Could not remove {}: {}", path, e.toString());
    }
    listener.beginDrain();
  }

  @Override
  public void awaitDrained(Duration timeout) throws InterruptedException {
    listener.awaitDrained(timeout);
  }

  private static void removeStale(UnixDomainSocketAddress address) throws IOException {
    Path path = address.getPath();
    if (!Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
        .isOther()) {
      throw new IOException("a file that is not a socket is already there");
    }
    if (!isAbandoned(address)) {
      throw new IOException("Address already in use");
    }
    Files.delete(path);
  }

  private static boolean isAbandoned(UnixDomainSocketAddress address) throws IOException {
    try {
      SocketChannel.open(address).close();
      return false;
    } catch (SocketException e) {
      // A live datagram socket fails too, but for being of the wrong type.
      return e instanceof ConnectException;
    }
  }
}
