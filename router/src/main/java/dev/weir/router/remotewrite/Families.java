package dev.weir.router.remotewrite;

import static dev.weir.router.protobuf.Wire.SIZED;
import static dev.weir.router.protobuf.Wire.VARINT;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.memory.internal.Heap;
import dev.weir.common.types.internal.TenantTypes;
import dev.weir.common.warning.internal.WarningKind;
import dev.weir.common.warning.internal.Warnings;
import dev.weir.router.cache.ByteCache;
import dev.weir.router.cache.Cached;
import dev.weir.router.prometheus.FamilyType;
import dev.weir.router.prometheus.SeriesFeed;
import dev.weir.router.protobuf.Span;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.Ingest;
import dev.weir.router.route.RequestTooLargeException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The metadata of one 1.0 request, which holds for its own series and is remembered for later. */
final class Families {
  private static final int TYPE = 1 << 3 | VARINT;
  private static final int NAME = 2 << 3 | SIZED;
  private static final int HELP = 4 << 3 | SIZED;
  private static final int UNIT = 5 << 3 | SIZED;
  private static final int MAX_SHOWN_BYTES = 200;
  private static final int MAX_FAMILIES = Heap.scaled(1 << 17);
  private static final int MAX_NAME_BYTES = Heap.scaled(16 << 20);

  private static final class Entry extends Cached {
    FamilyType type = FamilyType.UNKNOWN;
    final Span help = new Span();
    final Span unit = new Span();
  }

  private final ByteCache<Entry> byName = new ByteCache<>(MAX_FAMILIES, MAX_NAME_BYTES, Entry::new);
  private final Wire in = new Wire("metadata");
  private final Span name = new Span();
  private final TenantTypes.Text help = new TenantTypes.Text();
  private final TenantTypes.Text unit = new TenantTypes.Text();
  private final Ingest ingest;
  private final Warnings warnings;
  private boolean empty = true;

  Families(Ingest ingest, Warnings warnings) {
    this.ingest = ingest;
    this.warnings = warnings;
  }

  void clear(Wire request) {
    in.share(request);
    if (!empty) {
      byName.clear();
      empty = true;
    }
  }

  /** Takes the field whose tag was just read. */
  void add(Wire request, String tenant) {
    in.enter(request);
    int from = in.position();
    name.clear();
    while (in.hasMore()) {
      int tag = in.tag();
      if (tag == NAME) {
        name.read(in);
      } else {
        in.skip(tag);
      }
    }
    if (byName.isFull()) {
      throw new RequestTooLargeException();
    }
    empty = false;
    Entry known = byName.find(0, in.bytes(), name.offset, name.length);
    in.range(from, in.limit());
    Entry family = known != null ? known : byName.add();
    read(family);
    remember(family, tenant);
  }

  private void remember(Entry family, String tenant) {
    TenantTypes types = ingest.types();
    byte[] bytes = in.bytes();
    help.set(bytes, family.help.offset, family.help.length);
    unit.set(bytes, family.unit.offset, family.unit.length);
    if (types != null
        && !types.hear(bytes, name.offset, name.length, family.type.ordinal(), help, unit)) {
      String metric = new String(bytes, name.offset, Math.min(name.length, MAX_SHOWN_BYTES), UTF_8);
      String detail = "it is not taken for a " + family.type.name().toLowerCase(Locale.ROOT);
      warnings.raise(WarningKind.CONFLICTING_TYPES, tenant, metric, detail);
    }
    // An idle thread must not keep a large request alive.
    help.set(Bytes.EMPTY, 0, 0);
    unit.set(Bytes.EMPTY, 0, 0);
  }

  /** Gives the feed's series its family, if the request describes that. */
  void describe(SeriesFeed feed) {
    Entry family = empty ? null : find(feed.name());
    if (family != null) {
      feed.family(family.type);
      feed.help(in.bytes(), family.help.offset, family.help.length);
      feed.unit(in.bytes(), family.unit.offset, family.unit.length);
    }
  }

  private void read(Entry family) {
    family.type = FamilyType.UNKNOWN;
    family.help.clear();
    family.unit.clear();
    while (in.hasMore()) {
      int tag = in.tag();
      switch (tag) {
        case TYPE -> family.type = FamilyType.numbered(in.varint());
        case HELP -> family.help.read(in);
        case UNIT -> family.unit.read(in);
        default -> in.skip(tag);
      }
    }
  }

  private @Nullable Entry find(ByteWriter series) {
    Entry exact = byName.find(0, series);
    int stem = exact == null ? FamilyType.stemLength(series) : 0;
    Entry family = stem > 0 ? byName.find(0, series.array(), 0, stem) : null;
    return family != null && family.type.addsSuffixOf(series) ? family : exact;
  }
}
