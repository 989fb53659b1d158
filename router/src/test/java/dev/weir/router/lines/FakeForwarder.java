package dev.weir.router.lines;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.FamilyView;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.Ring;
import dev.weir.router.forward.Forwarder;
import java.util.ArrayList;
import java.util.List;

/** Reads back the shares that two aggregators would get. */
public final class FakeForwarder implements Forwarder {
  /** {@code value} is a member's hash for a set. */
  public record Sample(
      String output, SampleType type, long series, long timeNanos, double value, double weight) {}

  /** One call of {@link #forward}. */
  public record Attempt(long requestId, List<Sample> samples, boolean accepted) {}

  private final Ring ring = new Ring(List.of("a:1", "b:1"));
  private final List<Attempt> attempts = new ArrayList<>();
  public volatile boolean accepting = true;
  public volatile boolean recording = true;

  @Override
  public Ring ring() {
    return ring;
  }

  @Override
  public synchronized void forward(RequestWriter request, Outcome outcome) {
    boolean accepted = accepting;
    if (recording) {
      attempts.add(new Attempt(request.requestId(), read(request), accepted));
    }
    if (accepted) {
      outcome.accepted();
    } else {
      outcome.refused("no aggregator answers");
    }
  }

  public synchronized List<Attempt> attempts() {
    return List.copyOf(attempts);
  }

  /** The samples of the accepted requests. */
  public List<Sample> samples() {
    return attempts().stream()
        .filter(Attempt::accepted)
        .flatMap(each -> each.samples().stream())
        .toList();
  }

  public List<Sample> samples(String output) {
    return samples().stream().filter(sample -> sample.output().equals(output)).toList();
  }

  public double total(String output) {
    return samples(output).stream().mapToDouble(Sample::value).sum();
  }

  private List<Sample> read(RequestWriter request) {
    List<Sample> samples = new ArrayList<>();
    for (int owner = 0; owner < ring.size(); owner++) {
      ByteWriter share = new ByteWriter();
      request.writeShare(owner, 0, share);
      ShareReader reader = new ShareReader();
      reader.wrap(share.array(), 0);
      for (int op = reader.next(); op != Op.END; op = reader.next()) {
        if (op != Op.SENDER && op != Op.FAMILY) {
          samples.add(sample(op, reader));
        }
      }
    }
    return samples;
  }

  private static Sample sample(int op, ShareReader reader) {
    Labels labels = new Labels();
    reader.outputLabels(labels);
    FamilyView family = reader.family();
    Recipe recipe =
        Recipe.decode(
            reader.bytes(),
            family.offset(FamilyView.Field.RECIPE),
            family.length(FamilyView.Field.RECIPE));
    double value = op == Op.MEMBER ? reader.memberHash() : reader.value();
    return new Sample(
        labels.toString().replace("\"", ""),
        recipe.type(),
        reader.series(),
        reader.timeNanos(),
        value,
        reader.weight());
  }
}
