package dev.weir.common.brief.internal;

import com.carrotsearch.hppc.IntArrayList;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.Frame;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.internal.RequestDefinitions;
import dev.weir.common.ring.Ring;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * A frame that is yet to be written, whole or as a {@link Brief}. Its shares only name their
 * definitions, which on a large ring would be most of its bytes. Reusable.
 */
public final class FrameDraft {
  private static final int SHARE_HEADER_BYTES = Integer.BYTES + 2 * Long.BYTES;
  private static final long SHARE_OBJECT_BYTES = 48;

  /** Its keys and entries begin where those of the share before end. */
  record Share(
      RequestDefinitions definitions,
      long requestId,
      long sentMillis,
      int keysEnd,
      int entriesEnd) {}

  /** As {@link Frame#begin} writes it. */
  final ByteWriter header = new ByteWriter(16);

  final List<Share> shares = new ArrayList<>();
  final IntArrayList keys = new IntArrayList();
  final ByteWriter entries = new ByteWriter();

  private final IntConsumer addKey = keys::add;
  private int owner;
  private long wholeBytes;

  public void begin(Ring ring, int forOwner) {
    clear();
    owner = forOwner;
    Frame.begin(ring, owner, header);
    wholeBytes = header.size();
  }

  /** Lets go of the requests' definitions. */
  public void clear() {
    header.clear();
    shares.clear();
    keys.elementsCount = 0;
    entries.clear();
  }

  /** Adds the owner's share. The definitions must stay unchanged until this is cleared. */
  public void add(RequestWriter request, RequestDefinitions definitions, long sentMillis) {
    request.writeBareShare(owner, addKey, entries);
    shares.add(
        new Share(definitions, request.requestId(), sentMillis, keys.size(), entries.size()));
    wholeBytes += SHARE_HEADER_BYTES + request.shareBytes(owner);
  }

  /** The size of the frame. */
  public long wholeBytes() {
    return wholeBytes;
  }

  /** The memory that its shares take. */
  public long bytes() {
    return entries.size() + (long) Integer.BYTES * keys.size() + SHARE_OBJECT_BYTES * shares.size();
  }

  public long capacityBytes() {
    return entries.array().length + (long) Integer.BYTES * keys.buffer.length;
  }

  public void writeWhole(ByteWriter out) {
    int frameAt = out.size();
    out.put(header.array(), 0, header.size());
    int key = 0;
    int entriesAt = 0;
    for (Share share : shares) {
      int shareAt = out.reserve(Integer.BYTES);
      out.putLong(share.requestId);
      out.putLong(share.sentMillis);
      for (; key < share.keysEnd; key++) {
        share.definitions.write(keys.get(key), out);
      }
      out.put(entries.array(), entriesAt, share.entriesEnd - entriesAt);
      entriesAt = share.entriesEnd;
      Bytes.setInt(out.array(), shareAt, out.size() - shareAt);
    }
    Frame.finish(frameAt, out);
  }
}
