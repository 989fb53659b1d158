package dev.weir.aggregator.state;

import dev.weir.common.bytes.ByteReader;
import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.ring.Ring;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What handovers to this aggregator leave behind: a verdict for each sender, and gates. */
public final class Arrivals {
  private static final int MAX_VERDICTS = 2 * Ring.MAX_SIZE;

  private final Map<Long, Verdict> verdicts = new LinkedHashMap<>();
  private final List<Gate> gates = new ArrayList<>();

  public Verdict verdictFor(long peerId) {
    return verdicts.getOrDefault(peerId, Verdict.NONE);
  }

  /** Oldest first. */
  public List<Gate> gates() {
    return List.copyOf(gates);
  }

  void decide(long peerId, Verdict verdict) {
    verdicts.remove(peerId);
    verdicts.put(peerId, verdict);
    if (verdicts.size() > MAX_VERDICTS) {
      verdicts.remove(verdicts.keySet().iterator().next());
    }
  }

  void addGate(Gate gate) {
    gates.add(gate);
  }

  void openGate(long firstFlushId) {
    gates.removeIf(gate -> gate.firstFlushId() == firstFlushId);
  }

  void openAllGates() {
    gates.clear();
  }

  void write(ByteWriter out) {
    out.putVarint(verdicts.size());
    verdicts.forEach(
        (peerId, verdict) -> {
          out.putLong(peerId);
          verdict.write(out);
        });
    Codec.writeList(gates, Gate::write, out);
  }

  void read(ByteReader in) {
    for (int left = in.getLength(); left > 0; left--) {
      verdicts.put(in.getLong(), Verdict.read(in));
    }
    gates.addAll(Codec.readList(in, Gate::read));
  }
}
