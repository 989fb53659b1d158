package dev.weir.common.files;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A value made from a few small files, which are compared at every use: that costs far less than
 * the handshake that asks, and needs no timer. While the files are unusable, as they are halfway
 * through a rotation, the last good value stays.
 */
public final class Reloading<T> {
  private static final Logger LOG = LoggerFactory.getLogger(Reloading.class);
  private static final int MAX_FILE_BYTES = 4 << 20;

  /** Each character of a text is one byte. Its errors must not quote the text. */
  @FunctionalInterface
  public interface Parser<T> {
    T parse(List<String> texts) throws IOException, GeneralSecurityException;
  }

  private final List<Path> files;
  private final Parser<T> parser;
  private List<String> texts;
  private volatile T value;
  private boolean warned;

  public Reloading(List<Path> files, Parser<T> parser) throws IOException {
    this.files = files;
    this.parser = parser;
    this.texts = read();
    this.value = parse(texts);
  }

  /** What the last {@link #get} returned. It reads nothing, and never waits. */
  public T last() {
    return value;
  }

  public synchronized T get() {
    try {
      List<String> now = read();
      if (!now.equals(texts)) {
        value = parse(now);
        texts = now;
        LOG.info("Reloaded {}.", names());
      }
      warned = false;
    } catch (IOException e) {
      if (!warned) {
        LOG.warn("Keeping what was loaded before: {}", e.getMessage());
      }
      warned = true;
    }
    return value;
  }

  private T parse(List<String> fileTexts) throws IOException {
    try {
      return parser.parse(fileTexts);
    } catch (IOException | GeneralSecurityException e) {
      throw new IOException("cannot use " + names() + ": " + e.getMessage(), e);
    }
  }

  private List<String> read() throws IOException {
    List<String> read = new ArrayList<>();
    for (Path file : files) {
      read.add(new String(SmallFiles.read(file, MAX_FILE_BYTES), StandardCharsets.ISO_8859_1));
    }
    return read;
  }

  private String names() {
    return files.stream().map(Path::toString).collect(Collectors.joining(" and "));
  }
}
