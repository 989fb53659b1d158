package dev.weir.cli.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.brief.internal.BriefSender;
import dev.weir.common.brief.internal.FrameDraft;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.cluster.MessageKind;
import dev.weir.common.cluster.Transport;
import dev.weir.common.frame.Frame;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.internal.RequestDefinitions;
import dev.weir.common.ring.Ring;
import dev.weir.common.ring.SlotSet;
import dev.weir.router.otlp.OtlpDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What routers and aggregators really write, for the fuzzer to start from. */
final class ClusterSeeds {
  // A set of slots takes 8 KiB, in which most mutations would land. Inputs have a token for it.
  private static final Map<String, String> SLOT_SETS =
      Map.of(
          "<all>", text(SlotSet.ALL),
          "<own>", text(SlotSet.ownedBy(0, 2)),
          "<none>", text(SlotSet.NONE));
  private static final List<String> TOKENS = List.of("<own>", "<all>", "<none>");
  private static final int MOST_BYTES = 1 << 20;

  private ClusterSeeds() {}

  /**
   * A frame and its brief for each type of metric and kind of rule, all for aggregator 0 of this
   * ring.
   */
  static List<byte[]> samples(Ring ring) throws Exception {
    OtlpDecoder decoder = new OtlpDecoder(new Downstream("").routing);
    RequestWriter request = new RequestWriter();
    List<byte[]> messages = new ArrayList<>();
    for (String json : OtlpSeeds.json()) {
      byte[] body = OtlpJsonFuzzTest.transcode(json.getBytes(UTF_8));
      decoder.decode(body, 0, body.length, Bytes.EMPTY, ring, request);
      ByteWriter message = new ByteWriter();
      MessageKind.SAMPLES.begin(message);
      int at = Frame.begin(ring.size(), 0, message);
      request.writeShare(0, Downstream.START_MILLIS, message);
      Frame.finish(at, message);
      messages.add(message.toArray());
      messages.add(brief(request, ring));
    }
    return messages;
  }

  private static byte[] brief(RequestWriter request, Ring ring) {
    RequestDefinitions definitions = new RequestDefinitions();
    request.writeDefinitions(definitions);
    FrameDraft frame = new FrameDraft();
    frame.begin(ring, 0);
    frame.add(request, definitions, Downstream.START_MILLIS);
    ByteWriter sent = new ByteWriter();
    Transport unanswering = (address, bytes, length, timeout, reply) -> sent.put(bytes, 0, length);
    new BriefSender("", unanswering, () -> Downstream.START_MILLIS, 0, size -> {})
        .send(frame, 0, null);
    return sent.toArray();
  }

  /** An aggregator that has taken all of {@link #samples}, and has not closed their windows. */
  static FuzzedAggregator loaded() throws Exception {
    FuzzedAggregator aggregator = new FuzzedAggregator(FuzzedAggregator.ALONE).start();
    samples(FuzzedAggregator.ALONE).forEach(aggregator::receive);
    return aggregator;
  }

  static byte[] shrink(byte[] bytes) {
    String text = new String(bytes, ISO_8859_1);
    for (String token : TOKENS) {
      text = text.replace(SLOT_SETS.get(token), token);
    }
    return text.getBytes(ISO_8859_1);
  }

  static byte[] expand(byte[] input) {
    String text = new String(input, ISO_8859_1);
    for (String token : TOKENS) {
      text = text.replace(token, SLOT_SETS.get(token));
    }
    return text.substring(0, Math.min(MOST_BYTES, text.length())).getBytes(ISO_8859_1);
  }

  private static String text(SlotSet slots) {
    ByteWriter out = new ByteWriter();
    slots.write(out);
    return new String(out.toArray(), ISO_8859_1);
  }
}
