package dev.weir.router.remotewrite;

import static dev.weir.router.protobuf.Wire.SIZED;
import static dev.weir.router.protobuf.Wire.VARINT;

import dev.weir.router.prometheus.FamilyType;
import dev.weir.router.prometheus.SeriesFeed;
import dev.weir.router.protobuf.Wire;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.Ingest;

/** In 2.0, a series refers to the request's symbols, and carries its own metadata. */
final class V2SeriesReader extends TimeSeriesReader {
  private static final int REFERENCES = 1 << 3 | SIZED;
  private static final int REFERENCE = 1 << 3 | VARINT;
  private static final int HISTOGRAM = 3 << 3 | SIZED;
  private static final int EXEMPLAR = 4 << 3 | SIZED;
  private static final int METADATA = 5 << 3 | SIZED;
  // Where earlier drafts of 2.0, and the Prometheus releases that follow them, put the start.
  private static final int CREATED = 6 << 3 | VARINT;
  private static final int TYPE = 1 << 3 | VARINT;
  private static final int HELP = 3 << 3 | VARINT;
  private static final int UNIT = 4 << 3 | VARINT;
  private static final String NO_SYMBOL = "it refers to a symbol that the request does not have";
  private static final String NO_VALUE = "it has an odd number of label references";
  // An exemplar's labels may have 128 characters in all.
  private static final int MAX_EXEMPLAR_LABEL_BYTES = 512;

  private final Symbols symbols;
  private final Wire packed = new Wire("label references");
  private final Wire metadata = new Wire("metadata");
  private boolean awaitsValue;
  private int name;

  V2SeriesReader(Ingest ingest, SeriesFeed feed, Symbols symbols) {
    super(ingest, feed, HISTOGRAM, EXEMPLAR);
    this.symbols = symbols;
  }

  @Override
  void share(Wire request) {
    super.share(request);
    packed.share(request);
    metadata.share(request);
  }

  @Override
  void describe(Wire in) {
    awaitsValue = false;
    while (in.hasMore()) {
      int at = in.position();
      int tag = in.tag();
      switch (tag) {
        case REFERENCES -> {
          for (packed.enter(in); packed.hasMore(); ) {
            reference((int) packed.varint());
          }
        }
        case REFERENCE -> reference((int) in.varint());
        case METADATA -> readMetadata(in);
        case CREATED -> seriesStartMillis = in.varint();
        default -> note(tag, at, in);
      }
    }
    if (awaitsValue) {
      feed.refuse(NO_VALUE);
    }
  }

  /** An exemplar is not worth a sample, so a label that is wrong is just left out. */
  @Override
  void exemplarLabels(int tag, Wire in, Attributes into) {
    if (tag != REFERENCES) {
      in.skip(tag);
      return;
    }
    byte[] bytes = in.bytes();
    for (packed.enter(in); packed.hasMore(); ) {
      int key = (int) packed.varint();
      int value = packed.hasMore() ? (int) packed.varint() : -1;
      if (symbols.has(key)
          && symbols.has(value)
          && symbols.length(key) <= MAX_EXEMPLAR_LABEL_BYTES - symbols.length(value)) {
        into.add(
            bytes,
            symbols.offset(key),
            symbols.length(key),
            bytes,
            symbols.offset(value),
            symbols.length(value),
            0);
      }
    }
  }

  private void reference(int symbol) {
    awaitsValue = !awaitsValue;
    if (awaitsValue) {
      name = symbol;
    } else if (symbols.has(name) && symbols.has(symbol)) {
      feed.label(
          packed.bytes(),
          symbols.offset(name),
          symbols.length(name),
          symbols.offset(symbol),
          symbols.length(symbol));
    } else {
      feed.refuse(NO_SYMBOL);
    }
  }

  private void readMetadata(Wire in) {
    for (metadata.enter(in); metadata.hasMore(); ) {
      int tag = metadata.tag();
      switch (tag) {
        case TYPE -> feed.family(FamilyType.numbered(metadata.varint()));
        case HELP, UNIT -> text(tag, (int) metadata.varint());
        default -> metadata.skip(tag);
      }
    }
  }

  private void text(int tag, int symbol) {
    if (!symbols.has(symbol)) {
      feed.refuse(NO_SYMBOL);
    } else if (tag == HELP) {
      feed.help(metadata.bytes(), symbols.offset(symbol), symbols.length(symbol));
    } else {
      feed.unit(metadata.bytes(), symbols.offset(symbol), symbols.length(symbol));
    }
  }
}
