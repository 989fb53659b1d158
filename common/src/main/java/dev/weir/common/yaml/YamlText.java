package dev.weir.common.yaml;

import dev.weir.common.mistake.InvalidValueException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Turns a file into text, whichever Unicode encoding an editor saved it in. */
public final class YamlText {
  static final int MAX_FILE_BYTES = 32 << 20;

  private YamlText() {}

  /**
   * Reads a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
   *
   * @throws InvalidValueException with a fault that follows "the file"
   */
  public static String read(Path file) {
    if (Files.isDirectory(file)) {
      throw new InvalidValueException("is a directory", "name the YAML file inside it");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_FILE_BYTES + 1);
      if (bytes.length > MAX_FILE_BYTES) {
        throw new InvalidValueException(
            "is larger than 32 MiB", "check that this is the right file");
      }
      return decode(bytes);
    } catch (NoSuchFileException e) {
      throw new InvalidValueException("does not exist", "check the path");
    } catch (AccessDeniedException e) {
      throw new InvalidValueException("may not be read by this user", "check its permissions");
    } catch (IOException e) {
      throw new InvalidValueException("cannot be read (" + e.getMessage() + ")", "check the path");
    }
  }

  private static String decode(byte[] bytes) {
    Charset charset = charsetOf(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    boolean failed = charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true).isError();
    text.flip();
    if (failed) {
      long line = 1 + text.chars().filter(c -> c == '\n').count();
      throw new InvalidValueException(
          "has bytes on line " + line + " that are not " + charset, "save it as UTF-8");
    }
    return text.toString();
  }

  /** Without a mark, the zero bytes of the first character, which is ASCII, give it away. */
  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length >= 4) {
      int word = ByteBuffer.wrap(bytes).getInt();
      if (word >>> 16 == 0) {
        return Charset.forName("UTF-32BE");
      }
      if ((word & 0xFFFF) == 0) {
        return Charset.forName("UTF-32LE");
      }
    }
    if (bytes.length >= 2) {
      int unit = ByteBuffer.wrap(bytes).getChar();
      if (unit == 0xFEFF || bytes[0] == 0) {
        return StandardCharsets.UTF_16BE;
      }
      if (unit == 0xFFFE || bytes[1] == 0) {
        return StandardCharsets.UTF_16LE;
      }
    }
    return StandardCharsets.UTF_8;
  }
}
