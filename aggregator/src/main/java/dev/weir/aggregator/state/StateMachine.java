package dev.weir.aggregator.state;

import dev.weir.aggregator.engine.Engine;
import dev.weir.aggregator.engine.internal.Outage;
import dev.weir.aggregator.flush.Flush;
import dev.weir.aggregator.flush.Sink;
import dev.weir.aggregator.lease.internal.Roster;
import dev.weir.aggregator.state.internal.Beginning;
import dev.weir.aggregator.state.internal.EngineSettings;
import dev.weir.aggregator.state.internal.Tenure;
import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.frame.Frame;
import dev.weir.common.hash.Hashes;
import dev.weir.common.limits.SeriesLimits;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.internal.Placement;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Applies the log's records, in recovery just as when they are new. For one thread. */
public final class StateMachine {
  /** A running aggregator logs something at least this often. */
  public static final long TICK_MILLIS = 5_000;

  // A longer silence means that the process was frozen, and routers went elsewhere.
  private static final long STALL_MILLIS = 2 * TICK_MILLIS;

  private final Engine engine;
  private final Sink sink;
  private final Spool spool;
  private final Ownership ownership = new Ownership();
  private final Arrivals arrivals = new Arrivals();
  private final RequestMemory requests = new RequestMemory();
  private final LeaseState lease = new LeaseState();
  private final EngineSettings settings;
  private final WindowBudget windows;
  private final FrameFolder folder;
  private final HandoverReceiver handovers;
  private final StateLoss loss;
  private final OverflowForwarder overflowForwarder;
  private final Frame frame = new Frame();
  private final ByteReader record = new ByteReader();

  private long id;
  private long nowMillis;
  private boolean catchingUp;
  // Whether the record being applied was logged after the lease had lapsed.
  private boolean lapsed;
  private boolean releaseDue;
  // The position of a record after which the outbox has yet to be emptied, or 0.
  private long relayDue;
  // How often it has been emptied after that record, which gives each request its own id.
  private int relays;
  private SeriesLimits limits = SeriesLimits.NONE;
  private @Nullable Flush uncommitted;

  public StateMachine(Engine engine, Sink sink, Spool spool) {
    this.engine = engine;
    this.sink = sink;
    this.spool = spool;

    this.handovers = new HandoverReceiver(engine, ownership, arrivals, requests);
    this.settings = new EngineSettings(engine);
    this.windows = new WindowBudget(engine, settings);
    this.folder = new FrameFolder(engine, requests, spool, windows);
    this.loss = new StateLoss(engine, spool, ownership, lease, settings, this::applyPlacement);
    this.overflowForwarder = new OverflowForwarder(engine.outbox());
  }

  /** Tells this data directory's handovers from those of one that had its place before. */
  public long id() {
    return id;
  }

  /** The time of the newest record. */
  public long nowMillis() {
    return nowMillis;
  }

  /** After an absence, samples and windows wait until the hints that peers kept are in. */
  public boolean catchingUp() {
    return catchingUp;
  }

  public EngineSettings settings() {
    return settings;
  }

  /** Whether frames wait in the spool until the next closing has freed memory. */
  public boolean awaitsClosing() {
    return windows.isPaused();
  }

  public SeriesLimits limits() {
    return limits;
  }

  /** Whether samples for overflow series wait. Any command sends them on. */
  public boolean hasOverflow() {
    return !overflowForwarder.isEmpty();
  }

  public Ownership ownership() {
    return ownership;
  }

  public Roster roster() {
    return lease.roster();
  }

  /** Flushes up to this one must not reach the store, since others have written after them. */
  public long discardedFlushId() {
    return lease.discardedFlushId();
  }

  public Arrivals arrivals() {
    return arrivals;
  }

  public Spool spool() {
    return spool;
  }

  public long rememberedRequests() {
    return requests.size();
  }

  public long duplicateShares() {
    return folder.duplicateShares();
  }

  /**
   * Applies the record that ends at {@code position}; {@link #finish} must follow. If this throws,
   * apply the record again. A frame's bytes are needed until the engine is drained.
   */
  public void apply(byte[] bytes, int offset, int length, long position) throws IOException {
    record.wrap(bytes, offset, length);
    RecordKind kind = record.getOneOf(RecordKind.VALUES);
    long recordMillis = record.getLong();
    advanceTo(recordMillis, kind);
    relays = 0;
    if (kind == RecordKind.FRAME) {
      frame.read(record);
      SlotSet live = liveSlots();
      folder.accept(frame, live, nowMillis);
      if (live.intersects(frame.slots())) {
        windows.foldedLive(length, nowMillis);
      }
      relayDue = overflowForwarder.isDueAfter(length) ? position : 0;
    } else {
      engine.drain();
      command(kind, recordMillis, position);
      relayDue = position;
    }
  }

  /** Completes what the last record started. If this throws, call it again. */
  public void finish() throws IOException {
    if (uncommitted != null) {
      uncommitted.commit();
      uncommitted = null;
    }
    salvage();
    while (releaseDue && !catchingUp && !windows.isPaused()) {
      relay();
      releaseDue = !folder.release(ownership.index(), ownership.active(), nowMillis);
      if (releaseDue) {
        collectOverflow();
      }
    }
    releaseDue = false;
    collectOverflow();
    relayDue = 0;
    relay();
  }

  /** Gives up every slot, since the files that its totals came from are damaged. */
  public void abandon() {
    loss.damaged();
    requests.clear();
    id = 0;
  }

  /** Writes a checkpoint's content. */
  public void save(OutputStream out) throws IOException {
    ByteWriter own = new ByteWriter();
    int lengthAt = own.reserve(Integer.BYTES);
    own.putLong(id);
    own.putLong(nowMillis);
    own.putBoolean(catchingUp);
    ownership.write(own);
    arrivals.write(own);
    requests.write(SlotSet.ALL, own);
    spool.write(own);
    limits.write(own);
    overflowForwarder.write(own);
    settings.write(own);
    windows.write(own);
    lease.write(own);
    ownership.tenure().write(own);
    Bytes.setInt(own.array(), lengthAt, own.size() - Integer.BYTES);
    out.write(own.array(), 0, own.size());
    engine.save(ownership.held(), false, out);
  }

  public void load(InputStream in) throws IOException {
    ByteReader own = new ByteReader(in.readNBytes(Bytes.getInt(in.readNBytes(Integer.BYTES), 0)));
    id = own.getLong();
    nowMillis = own.getLong();
    catchingUp = own.getBoolean();
    ownership.read(own);
    arrivals.read(own);
    requests.read(own);
    spool.read(own);
    limits = SeriesLimits.read(own);
    overflowForwarder.read(own);
    // Version 1 ends here.
    if (own.remaining() > 0) {
      settings.read(own);
      windows.read(own);
    }
    if (own.remaining() > 0) {
      lease.read(own);
      ownership.place(lease.roster().absent());
      spool.index().place(ownership.placement());
    }
    if (own.remaining() > 0) {
      ownership.tenure(Tenure.read(own));
    }
    applyLimits();
    engine.load(in);
  }

  /** Writes all that the receiver of a departure needs. */
  public void pack(Departure departure, List<String> undelivered, ByteWriter out)
      throws IOException {
    new Parcel(id, departure.id(), ownership.address(), departure.slots(), undelivered).write(out);
    requests.write(departure.slots(), out);
    engine.save(departure.slots(), true, out.asStream());
  }

  /** Writes a frame of the spool for these slots' owner, without what has been counted here. */
  public void packHint(Frame hint, SlotSet slots, ByteWriter out) {
    folder.writeUncounted(hint, slots, out);
  }

  private void advanceTo(long recordMillis, RecordKind kind) {
    long gap = Math.max(0, recordMillis - nowMillis);
    nowMillis += gap;
    if (kind == RecordKind.START || gap > STALL_MILLIS) {
      catchingUp = true;
      settings.absentSince(nowMillis - gap);
    } else if (ownership.placement().absent().isEmpty()) {
      // An absent member may hold copies of requests, however long it stays away.
      requests.age(gap);
    }
    lapsed = lease.lapsedAt(recordMillis);
    catchingUp |= lapsed;
  }

  private void command(RecordKind kind, long recordMillis, long position) throws IOException {
    switch (kind) {
      case FRAME -> throw new IllegalArgumentException("a frame is no command");
      case HANDOVER -> handovers.receive(record, position, this::activate);
      case START -> {
        if (id == 0) {
          becomeNew(record.getLong(), record.remaining() > 0 ? record.getLong() : nowMillis);
        }
      }
      case RING -> {
        ownership.setRing(Codec.readStrings(record), record.getInt(), nowMillis);
        applyPlacement();
      }
      case ROSTER -> {
        lease.roster(Roster.read(record));
        ownership.place(lease.roster().absent());
        ownership.updateMissing(nowMillis);
        applyPlacement();
      }
      case RENEWED -> {
        lease.renew(record.getLong());
        // These leave no room for ticks.
        engine.reviewPools(ownership.active());
      }
      case GIVE_UP -> {
        loss.takenOver(position, nowMillis);
        arrivals.openAllGates();
      }
      case LIMITS -> {
        limits = SeriesLimits.read(record);
        applyLimits();
      }
      case SETTINGS -> settings.configure(record);
      case OUTAGE -> settings.outage(Outage.read(record));
      case REWIND -> {
        nowMillis = recordMillis;
        settings.outage(Outage.NONE);
        engine.rewind(nowMillis);
      }
      case TICK -> engine.reviewPools(ownership.active());
      case CLOSE -> {
        if (!lapsed) {
          uncommitted = sink.begin(position);
          releaseDue |= windows.isPaused();
          windows.close(nowMillis, ownership.active(), uncommitted);
        }
      }
      case EVICT -> {
        engine.evict(nowMillis, record.getLong(), ownership.active());
        ownership.forgetFormerMembers(nowMillis);
      }
      case DISTRUST -> engine.distrustHistory(nowMillis);
      case BEGIN -> begin(SlotSet.read(record).and(ownership.missing()));
      case CAUGHT_UP -> {
        catchingUp = lapsed;
        releaseDue = true;
      }
      case DELIVERED -> spool.index().delivered(record.getInt(), record.getInt(), positions());
      case PASSED_ON -> spool.index().passedOn(SlotSet.read(record), positions());
      case FREEZE -> {
        SlotSet slots = SlotSet.read(record).and(ownership.active());
        ownership.freeze(new Departure(position, slots, record.getInt(), record.getString()));
      }
      case RELEASE -> release(record.getLong());
      case THAW -> activate(settle(record.getLong()));
      case DISCARD -> loss.overtaken(SlotSet.read(record), nowMillis);
      case RESTORED -> {
        becomeNew(record.getLong(), nowMillis);
        loss.restored(record.getLong(), nowMillis);
      }
      case GATE ->
          arrivals.addGate(
              new Gate(position, record.getString(), record.getLong(), Codec.readStrings(record)));
      case OPEN_GATE -> arrivals.openGate(record.getLong());
    }
  }

  private Set<Long> positions() {
    return Set.copyOf(Codec.readList(record, ByteReader::getLong));
  }

  private void becomeNew(long newId, long sinceMillis) {
    id = newId;
    ownership.tenure(ownership.tenure().begunAt(sinceMillis));
  }

  private void begin(SlotSet slots) {
    Beginning.read(record).applyTo(engine, slots, nowMillis);
    activate(slots);
  }

  private void release(long departureId) {
    engine.drop(settle(departureId));
    ownership.tenure(ownership.tenure().releasing(departureId));
  }

  private SlotSet liveSlots() {
    return catchingUp || windows.isPaused() ? SlotSet.NONE : ownership.active();
  }

  private void applyLimits() {
    requests.limit(limits.memoryBytes() / 8);
    windows.limit(limits.memoryBytes());
    Placement placement = ownership.placement();
    engine.limit(limits, Math.max(1, placement.present()), placement.rankOf(ownership.index()));
  }

  private void applyPlacement() {
    spool.index().place(ownership.placement());
    applyLimits();
    releaseDue = true;
  }

  /** The increments wait in the spool like hints, for whoever has their slots. */
  private void salvage() throws IOException {
    while (loss.isSalvaging()) {
      relay();
      loss.salvage(nowMillis);
      collectOverflow();
    }
  }

  private void collectOverflow() {
    if (relayDue != 0 && !ownership.ring().isEmpty()) {
      engine.drain();
      overflowForwarder.collect(
          ownership.ring(), Hashes.combine(id + relays++, relayDue) | 1, nowMillis);
    }
  }

  /** Folds the collected samples where this aggregator owns their series, and spools the rest. */
  private void relay() throws IOException {
    for (Frame next = overflowForwarder.peek(); next != null; next = overflowForwarder.peek()) {
      folder.accept(next, liveSlots(), nowMillis);
      overflowForwarder.remove();
      engine.drain();
    }
  }

  private SlotSet settle(long departureId) {
    Departure departure = ownership.settle(departureId, nowMillis);
    return departure == null ? SlotSet.NONE : departure.slots();
  }

  private void activate(SlotSet slots) {
    ownership.activate(slots, nowMillis);
    releaseDue = true;
  }
}
