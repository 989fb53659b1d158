package dev.weir.router.fetch;

import com.google.common.io.ByteStreams;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.router.fetch.ScrapeFailure.Reason;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;

/**
 * A body as it was sent.
 *
 * @param release gives its memory back to the fetcher; to be run once
 */
public record Page(ByteWriter body, boolean gzipped, boolean openMetrics, Runnable release) {
  private static final int INFLATE_BYTES = 16 << 10;

  /** Replaces what {@code text} holds. */
  public void unpack(long maxBytes, ByteWriter text) throws ScrapeFailure {
    text.clear();
    InputStream sent = new ByteArrayInputStream(body.array(), 0, body.size());
    try (InputStream plain = gzipped ? new GZIPInputStream(sent, INFLATE_BYTES) : sent) {
      if (ByteStreams.limit(plain, maxBytes + 1).transferTo(text.asStream()) > maxBytes) {
        throw tooLarge(maxBytes);
      }
    } catch (IOException e) {
      throw new ScrapeFailure(Reason.MALFORMED, "the page is not whole, valid gzip");
    }
  }

  static ScrapeFailure tooLarge(long maxBytes) {
    return new ScrapeFailure(
        Reason.BODY_SIZE_LIMIT, "the page is over body_size_limit, " + maxBytes + " bytes");
  }
}
