package dev.weir.common.cluster;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.MalformedException;

/** Every message starts with the protocol's version and one of these, by its place in the list. */
public enum MessageKind {
  /** From a router: frames. With none, it asks whether the aggregator can take any. */
  SAMPLES,
  /** From a peer: its ring's size, the receiver's index, then frames that it kept for it. */
  HINTS,
  /** From a peer: a question about slots, hints and queues. */
  PROBE,
  /** From a peer: the state of some slots. */
  HANDOVER,
  /** From any process: its status, and from a router sketches of what it has received. */
  USAGE_REPORT,
  /** From any process: a request for the cluster's usage. */
  USAGE_QUERY,
  /** From any process: a request for recent series that fit a filter. */
  USAGE_WATCH,
  /** From a router: the types of metrics that it has learned, and a request for the others'. */
  TYPES,
  /** From any process: the index meant, and its last answer, which says how far its log had got. */
  PROGRESS,
  /** From a peer that has takeover on: a request to renew its lease. */
  LEASE,
  /** From a router, every {@link #HEARTBEAT_MILLIS}: that it is there. */
  HEARTBEAT,
  /** From a router that has takeover on: asks which members are absent. */
  ABSENT,
  /** From a router: one frame, less what the aggregator's dictionary has. Since version 2. */
  BRIEF;

  public static final long HEARTBEAT_MILLIS = 500;

  /** A message has the oldest version that knows its kind, so that older releases read it. */
  public static final int VERSION = 1;

  private static final int NEWEST_VERSION = 2;

  private static final MessageKind[] VALUES = values();

  /** Such messages are answered beside the aggregator's node, and never logged. */
  public boolean isAboutUsage() {
    return this == USAGE_REPORT || this == USAGE_QUERY || this == USAGE_WATCH;
  }

  public void begin(ByteWriter message) {
    message.putByte(this == BRIEF ? NEWEST_VERSION : VERSION);
    message.putByte(ordinal());
  }

  public static MessageKind read(ByteReader message) {
    int version = message.getByte();
    if (version < VERSION || version > NEWEST_VERSION) {
      throw new MalformedException(
          "cluster protocol version "
              + version
              + " is unknown to this Weir, which speaks "
              + NEWEST_VERSION);
    }
    return message.getOneOf(VALUES);
  }
}
