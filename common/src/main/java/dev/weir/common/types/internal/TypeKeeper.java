package dev.weir.common.types.internal;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import java.security.SecureRandom;

/**
 * An aggregator's side of the exchange with a {@link TypeExchange}. Safe on any thread.
 *
 * <p>A message has the keeper's id as the router knows it, the keeper's last change that the router
 * has, and the router's news. The answer has the keeper's id, the last change in it, whether there
 * are more, and the changes.
 */
public final class TypeKeeper {
  static final int PAGE_BYTES = 512 << 10;

  // New with each start, since the changes are then numbered anew.
  private final long id = new SecureRandom().nextLong();
  private final TypeTable table;

  public TypeKeeper(TypeTable table) {
    this.table = table;
  }

  /** Takes a message whose kind has been read. */
  public byte[] answer(ByteReader in) {
    boolean knowsThisKeeper = in.getLong() == id;
    long after = in.getVarint();
    table.merge(in, 0);
    ByteWriter changes = new ByteWriter();
    long last = table.writeChanges(knowsThisKeeper ? after : 0, PAGE_BYTES, changes);
    ByteWriter answer = new ByteWriter();
    answer.putLong(id);
    answer.putVarint(last);
    answer.putBoolean(changes.size() >= PAGE_BYTES);
    answer.put(changes.array(), 0, changes.size());
    return answer.toArray();
  }
}
