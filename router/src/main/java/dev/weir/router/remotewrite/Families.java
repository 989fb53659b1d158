package dev.weir.router.remotewrite;

import static dev.weir.router.protobuf.Wire.SIZED;
import static dev.weir.router.protobuf.Wire.VARINT;
import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.memory.internal.Heap;
import dev.weir.router.cache.ByteCache;
import dev.weir.router.cache.Cached;
import dev.weir.router.prometheus.FamilyType;
import dev.weir.router.prometheus.SeriesFeed;
import dev.weir.router.protobuf.Span;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.RequestTooLargeException;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The metadata of one 1.0 request. It is forgotten with the request: the next one may reach another
 * router, and the two must not disagree on a type.
 */
final class Families {
  private static final int TYPE = 1 << 3 | VARINT;
  private static final int NAME = 2 << 3 | SIZED;
  private static final int HELP = 4 << 3 | SIZED;
  private static final int UNIT = 5 << 3 | SIZED;
  private static final int MAX_FAMILIES = Heap.scaled(1 << 17);
  private static final int MAX_NAME_BYTES = Heap.scaled(16 << 20);
  private static final List<Suffix> SUFFIXES =
      List.of(
          new Suffix("_total", FamilyType.COUNTER),
          new Suffix("_bucket", FamilyType.HISTOGRAM, FamilyType.GAUGE_HISTOGRAM),
          new Suffix(
              "_count", FamilyType.HISTOGRAM, FamilyType.GAUGE_HISTOGRAM, FamilyType.SUMMARY),
          new Suffix("_sum", FamilyType.HISTOGRAM, FamilyType.GAUGE_HISTOGRAM, FamilyType.SUMMARY));

  /** What families of some types add to their name. */
  private static final class Suffix {
    final byte[] text;
    final Set<FamilyType> types;

    Suffix(String text, FamilyType first, FamilyType... others) {
      this.text = text.getBytes(US_ASCII);
      types = EnumSet.of(first, others);
    }
  }

  private static final class Entry extends Cached {
    FamilyType type = FamilyType.UNKNOWN;
    final Span help = new Span();
    final Span unit = new Span();
  }

  private final ByteCache<Entry> byName = new ByteCache<>(MAX_FAMILIES, MAX_NAME_BYTES, Entry::new);
  private final Wire in = new Wire("metadata");
  private final Span name = new Span();
  private boolean empty = true;

  void clear(Wire request) {
    in.share(request);
    if (!empty) {
      byName.clear();
      empty = true;
    }
  }

  /** Takes the field whose tag was just read. */
  void add(Wire request) {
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
    read(known != null ? known : byName.add());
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
    for (int i = 0; exact == null && i < SUFFIXES.size(); i++) {
      byte[] suffix = SUFFIXES.get(i).text;
      int stem = series.size() - suffix.length;
      if (stem > 0
          && Arrays.equals(series.array(), stem, series.size(), suffix, 0, suffix.length)) {
        Entry family = byName.find(0, series.array(), 0, stem);
        return family != null && SUFFIXES.get(i).types.contains(family.type) ? family : null;
      }
    }
    return exact;
  }
}
