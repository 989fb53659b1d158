package dev.weir.common.frame;

import static java.lang.Double.doubleToRawLongBits;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.hash.Hashes;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.Ring;
import dev.weir.common.ring.SlotSet;
import dev.weir.common.ring.Slots;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WireFormatTest {
  private static final byte[] RECIPE = Recipe.of(SampleType.DELTA_COUNTER, 60_000, 15_000).encode();
  private static final Ring THREE = new Ring(List.of("a:1", "b:1", "c:1"));

  private final RequestWriter request = new RequestWriter();

  @Test
  void hashesAndOwnersNeverChange() {
    request.begin(THREE);
    int family = family("red", "__name__", "orders_total", "job", "shop");
    int labels = request.labelSet(Labels.of("route", "/cart"));

    assertThat(
            List.of(
                Hashes.of("weir".getBytes(UTF_8)),
                Hashes.mix(1),
                Hashes.combine(1, 2),
                request.identity(family, labels),
                (long) request.slot(family, labels)))
        .containsExactly(
            464573708171369332L,
            6238072747940578789L,
            -4310971672841551560L,
            -8959633982021093909L,
            41730L);
    assertThat(IntStream.of(1, 2, 3, 10, 300).map(size -> Slots.owner(40_000, size)))
        .containsExactly(0, 1, 1, 5, 94);
  }

  @Test
  void anOutputIsTheSameHoweverItsLabelsAreDivided() {
    request.begin(THREE);
    int whole = family("", "__name__", "x", "a", "1", "b", "2");
    int part = family("", "__name__", "x", "b", "2");
    int none = request.labelSet(Labels.of());
    int rest = request.labelSet(Labels.of("a", "1"));

    assertThat(request.identity(part, rest)).isEqualTo(request.identity(whole, none));
    assertThat(request.slot(part, rest)).isEqualTo(request.slot(whole, none));
    assertThat(request.identity(part, none)).isNotEqualTo(request.identity(whole, none));
  }

  @Test
  void theSeriesOfAHistogramShareASlot() {
    request.begin(THREE);
    int none = request.labelSet(Labels.of());
    int bucket = family("", "__name__", "x_bucket", "le", "0.5");
    int count = family("", "__name__", "x_count");

    assertThat(request.slot(bucket, none))
        .isEqualTo(request.slot(count, none))
        .isEqualTo(request.slot(family("", "__name__", "x"), none));
    assertThat(request.identity(bucket, none)).isNotEqualTo(request.identity(count, none));
  }

  @Test
  void everySampleReachesItsOwnerOnceWithItsContext() {
    List<String> sent = new ArrayList<>();
    request.begin(THREE);
    for (int i = 1; i <= 500; i++) {
      request.sender(i, 0, false);
      request.senderStart(9_000 + i);
      request.times(i, 2L * i);
      int family = family("", "__name__", "m" + i % 7);
      request.number(family, request.labelSet(Labels.of("n", "" + i % 200)), -i, i / 4.0);
      sent.add(
          "m%d{n=\"%d\"} %s"
              .formatted(i % 7, i % 200, List.of(i, 9_000 + i, -i, i, 2 * i, i / 4.0)));
    }

    List<String> received = new ArrayList<>();
    ShareReader share = new ShareReader();
    Labels labels = new Labels();
    for (int owner = 0; owner < THREE.size(); owner++) {
      Frame frame = read(frameFor(owner));
      share.wrap(frame.bytes(), frame.firstShare());
      for (int op = share.next(); op != Op.END; op = share.next()) {
        if (op == Op.NUMBER) {
          assertThat(frame.slots().contains(share.slot())).isTrue();
          share.outputLabels(labels);
          received.add(
              labels
                  + " "
                  + List.of(
                      share.senderHash(),
                      share.senderStartNanos(),
                      share.series(),
                      share.startNanos(),
                      share.timeNanos(),
                      share.value()));
        }
      }
    }
    assertThat(received).containsExactlyInAnyOrderElementsOf(sent);
  }

  @Test
  void shortenedSamplesArriveAsTheyWereGiven() {
    double[] values = {0, -0.0, 7, -7, 0.5, 0x1p31, 0x1p31 - 1, -0x1p31, Double.NaN, 1e300};
    Random random = new Random(1);
    ShareReader share = new ShareReader();
    for (int round = 0; round < 3; round++) {
      List<List<Long>> sent = new ArrayList<>();
      request.begin(THREE);
      for (int metric = 0; metric < 6; metric++) {
        long base = random.nextInt(3);
        request.seriesBase(base);
        int family = family("", "__name__", "m" + metric);
        for (int point = 0; point < 100 + 150 * round; point++) {
          int labels = request.labelSet(Labels.of("n", "" + point));
          long series = random.nextInt(5) == 0 ? random.nextLong() : base + point;
          double value = values[random.nextInt(values.length)];
          request.number(family, labels, series, value);
          sent.add(List.of(request.identity(family, labels), series, doubleToRawLongBits(value)));
        }
      }

      List<List<Long>> received = new ArrayList<>();
      for (int owner = 0; owner < THREE.size(); owner++) {
        Frame frame = read(frameFor(owner));
        share.wrap(frame.bytes(), frame.firstShare());
        for (int op = share.next(); op != Op.END; op = share.next()) {
          if (op == Op.NUMBER) {
            received.add(
                List.of(share.identity(), share.series(), doubleToRawLongBits(share.value())));
          }
        }
      }
      assertThat(received).containsExactlyInAnyOrderElementsOf(sent);
    }
  }

  @Test
  void aPointThatAnotherMetricHadTakesTheFewestBytes() {
    request.begin(new Ring(List.of("a:1")));
    int first = request.labelSet(Labels.of("n", "1"));
    int second = request.labelSet(Labels.of("n", "2"));
    request.seriesBase(1000);
    request.number(family("", "__name__", "x"), first, 1001, 5);
    request.number(family("", "__name__", "x"), second, 1002, 5);
    request.seriesBase(2000);
    request.number(family("", "__name__", "y"), first, 2001, 5);
    int before = request.shareBytes(0);

    request.number(family("", "__name__", "y"), second, 2002, 5);

    assertThat(request.shareBytes(0) - before).isEqualTo(Op.MIN_SAMPLE_BYTES);
  }

  @Test
  void aFrameCanBeNarrowedAndACutOneIsRefused() {
    request.begin(THREE);
    request.sender(1, 0, true);
    ByteWriter whole = frameFor(2);
    SlotSet part = SlotSet.ownedBy(2, 3).and(SlotSet.ownedBy(2, 4));
    ByteWriter narrowed = new ByteWriter();
    read(whole).writeFor(part, narrowed);

    assertThat(read(narrowed).slots()).isEqualTo(part).isNotEqualTo(read(whole).slots());
    assertThat(read(narrowed).sentMillis()).isEqualTo(77);
    whole.truncate(whole.size() - 1);
    assertThatThrownBy(() -> read(whole)).isInstanceOf(MalformedException.class);
  }

  private int family(String tenant, String... labels) {
    return request.family(
        RECIPE, tenant.getBytes(UTF_8), Labels.of(labels), Bytes.EMPTY, Bytes.EMPTY);
  }

  private ByteWriter frameFor(int owner) {
    ByteWriter out = new ByteWriter();
    int start = Frame.begin(THREE.size(), owner, out);
    request.writeShare(owner, 77, out);
    Frame.finish(start, out);
    return out;
  }

  private static Frame read(ByteWriter bytes) {
    Frame frame = new Frame();
    frame.read(new ByteReader(bytes.array(), 0, bytes.size()));
    return frame;
  }
}
