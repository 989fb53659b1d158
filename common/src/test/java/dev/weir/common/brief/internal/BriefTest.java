package dev.weir.common.brief.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.bytes.MalformedException;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Receipt;
import dev.weir.common.cluster.Reply;
import dev.weir.common.frame.Frame;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.frame.internal.RequestDefinitions;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.Ring;
import dev.weir.common.time.FakeClock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BriefTest {
  private static final byte[] RECIPE = Recipe.of(SampleType.DELTA_COUNTER, 60_000, 15_000).encode();
  private static final Ring ONE = new Ring(List.of("a"));
  private static final long NOW_MILLIS = 1_800_000_000_000L;

  private final FakeClock clock = new FakeClock(NOW_MILLIS);
  private final RequestWriter request = new RequestWriter();
  // The last frame, as it would be written with no draft.
  private final ByteWriter whole = new ByteWriter();
  private final List<MessageKind> kinds = new ArrayList<>();
  private final List<byte[]> logged = new ArrayList<>();
  private final List<String> outcomes = new ArrayList<>();
  private final List<Long> sizes = new ArrayList<>();
  private Dictionary dictionary = new Dictionary();
  private int maxFrameBytes = Integer.MAX_VALUE;
  private boolean released;
  private String refusal;
  private byte[] lastMessage;

  @Test
  void everyFrameArrivesByteForByteWhoeverForgets() {
    Random random = new Random(1);
    dictionary = new Dictionary(6_000);
    List<BriefSender> routers = List.of(sender(1_000), sender(1_000), sender(7));
    for (int i = 0; i < 600; i++) {
      dictionary = random.nextInt(100) == 0 ? new Dictionary(6_000) : dictionary;
      FrameDraft frame = randomFrame(random);

      send(routers.get(random.nextInt(routers.size())), frame);

      assertThat(logged).hasSize(i + 1).last().isEqualTo(whole.toArray());
    }
    assertThat(outcomes).hasSize(600).containsOnly("logged");
    assertThat(kinds).contains(MessageKind.SAMPLES, MessageKind.BRIEF);
  }

  @Test
  void onARingOfThreeHundredASampleTakesUnderFortyBytes() {
    Ring ring = new Ring(IntStream.range(0, 300).mapToObj(i -> "a" + i).toList());
    BriefSender sender = sender(100_000);
    for (int round = 0; round < 2; round++) {
      sizes.clear();
      writePods(ring);
      for (int owner = 0; owner < ring.size(); owner++) {
        send(sender, frame(ring, owner));
      }
    }

    assertThat(request.sharesBytes() / request.samples()).isGreaterThan(120);
    assertThat(sizes.stream().mapToLong(size -> size).sum() / request.samples()).isLessThan(40);
  }

  @Test
  void aReleasedAggregatorGetsWholeFramesUntilItIsUpgraded() {
    released = true;
    BriefSender sender = sender(1_000);
    writePods(ONE);
    send(sender, frame(ONE, 0));
    send(sender, frame(ONE, 0));
    released = false;
    clock.advance(60_000);
    send(sender, frame(ONE, 0));

    assertThat(kinds)
        .containsExactly(
            MessageKind.BRIEF, MessageKind.SAMPLES, MessageKind.SAMPLES, MessageKind.BRIEF);
    assertThat(outcomes).containsExactly("logged", "logged", "logged");
    assertThat(logged).hasSize(3).containsOnly(whole.toArray());
  }

  @Test
  void refusalsReachTheCaller() {
    BriefSender sender = sender(1_000);
    writePods(ONE);
    send(sender, frame(ONE, 0));
    refusal = "disk full";
    send(sender, frame(ONE, 0));
    maxFrameBytes = whole.toArray().length - 1;
    send(sender, frame(ONE, 0));

    assertThat(outcomes.subList(0, 2)).containsExactly("logged", "disk full");
    assertThat(Receipt.isTooLarge(outcomes.get(2))).isTrue();
    assertThat(sizes).hasSize(1);
  }

  @Test
  void aDamagedBriefIsAnsweredOnce() {
    Random random = new Random(2);
    BriefSender sender = sender(1_000);
    maxFrameBytes = 1 << 20;
    for (int i = 0; i < 2_000; i++) {
      send(sender, randomFrame(random));
      byte[] damaged = Arrays.copyOf(lastMessage, lastMessage.length - random.nextInt(3));
      damaged[2 + random.nextInt(damaged.length - 2)] = (byte) random.nextInt();
      outcomes.clear();

      receive(damaged, outcome());

      assertThat(outcomes).hasSize(1);
    }
  }

  private BriefSender sender(int maxHandles) {
    return new BriefSender(
        "a",
        (address, message, length, timeout, reply) ->
            receive(Arrays.copyOf(message, length), reply),
        clock,
        maxHandles,
        sizes::add);
  }

  private void receive(byte[] message, Reply reply) {
    lastMessage = message;
    ByteReader in = new ByteReader(message);
    MessageKind kind = MessageKind.read(in);
    kinds.add(kind);
    try {
      if (kind == MessageKind.SAMPLES) {
        log(message, in.position(), in.remaining(), reply);
      } else if (released) {
        throw new MalformedException("cluster protocol version 2 is unknown to this Weir");
      } else {
        dictionary.take(in, maxFrameBytes, this::log, reply);
      }
    } catch (MalformedException e) {
      reply.failed("unreadable message: " + e.getMessage());
    }
  }

  private void log(byte[] frame, int offset, int length, Reply reply) {
    if (refusal != null) {
      Receipt.refuse(reply, refusal);
    } else {
      logged.add(Arrays.copyOfRange(frame, offset, offset + length));
      Receipt.logged(reply);
    }
  }

  private void send(BriefSender sender, FrameDraft frame) {
    sender.send(frame, 1_000, outcome());
  }

  private Reply outcome() {
    return new Reply() {
      @Override
      public void succeeded(byte[] answer) {
        outcomes.add(answer.length == 0 ? "logged" : Receipt.refusal(answer));
      }

      @Override
      public void failed(String reason) {
        outcomes.add("failed: " + reason);
      }
    };
  }

  /** A Collector's batch: eight pods of different services, with a thousand counters each. */
  private void writePods(Ring ring) {
    request.begin(ring);
    for (int pod = 0; pod < 8; pod++) {
      long startNanos = (NOW_MILLIS - 3_600_000L * (pod + 1)) * 1_000_000;
      request.sender(~pod, NOW_MILLIS - 86_400_000, false);
      request.senderStart(startNanos);
      request.times(startNanos, (NOW_MILLIS - 5_000 - pod) * 1_000_000);
      for (int metric = 0; metric < 20; metric++) {
        int family = family("red", "work_" + metric + "_total", "service-" + pod);
        request.seriesBase(1_000L * metric + pod);
        for (int point = 0; point < 50; point++) {
          Labels labels = Labels.of("method", "GET", "route", "/api/v1/items/" + point);
          request.number(
              family, request.labelSet(labels), 1_000L * metric + pod + point, point + 0.5);
        }
      }
    }
  }

  private FrameDraft randomFrame(Random random) {
    FrameDraft draft = begin(ONE, 0);
    for (int shares = 1 + random.nextInt(3); shares > 0; shares--) {
      request.begin(ONE);
      request.requestId(anyNumber(random));
      for (int entries = random.nextInt(40); entries > 0; entries--) {
        writeAnything(random);
      }
      addShare(draft, 0, anyNumber(random));
    }
    return draft;
  }

  private void writeAnything(Random random) {
    int family = family(random.nextBoolean() ? "red" : "", "m" + random.nextInt(9), "shop");
    int labels = request.labelSet(Labels.of("n", "x".repeat(random.nextInt(40) * 5)));
    long series = random.nextInt(3);
    switch (random.nextInt(10)) {
      case 0 -> request.sender(random.nextLong(), anyNumber(random), random.nextBoolean());
      case 1 -> request.senderStart(anyNumber(random));
      case 2 -> request.times(anyNumber(random), anyNumber(random));
      case 3 -> request.seriesBase(random.nextInt(3));
      case 4 -> request.number(family, labels, series, random.nextInt(4) / 2.0);
      case 5 -> request.weighted(family, labels, series, 1, 2);
      case 6 -> request.stale(family, labels, series);
      case 7 -> request.member(family, labels, series, random.nextLong());
      case 8 -> request.histogram(family, labels, series, new HistogramPoint());
      default -> request.exemplar(family, labels, series, 1, 2, Labels.of("trace_id", "abc"));
    }
  }

  private static long anyNumber(Random random) {
    long[] edges = {0, 1, -1, Long.MIN_VALUE, Long.MAX_VALUE, NOW_MILLIS, random.nextLong()};
    return edges[random.nextInt(edges.length)];
  }

  private int family(String tenant, String name, String job) {
    Labels labels = Labels.of("__name__", name, "job", job);
    return request.family(RECIPE, tenant.getBytes(UTF_8), labels, Bytes.EMPTY, Bytes.EMPTY);
  }

  private FrameDraft frame(Ring ring, int owner) {
    FrameDraft draft = begin(ring, owner);
    addShare(draft, owner, NOW_MILLIS);
    return draft;
  }

  private FrameDraft begin(Ring ring, int owner) {
    FrameDraft draft = new FrameDraft();
    draft.begin(ring, owner);
    whole.clear();
    Frame.begin(ring, owner, whole);
    return draft;
  }

  private void addShare(FrameDraft draft, int owner, long sentMillis) {
    RequestDefinitions definitions = new RequestDefinitions();
    request.writeDefinitions(definitions);
    draft.add(request, definitions, sentMillis);
    request.writeShare(owner, sentMillis, whole);
    Frame.finish(0, whole);
    assertThat(draft.wholeBytes()).isEqualTo(whole.size());
  }
}
