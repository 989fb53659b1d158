package dev.weir.router.route;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.frame.DoubleList;
import dev.weir.common.frame.FamilyView.Field;
import dev.weir.common.frame.HistogramPoint;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.OutputHashes;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.Slots;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A request as its aggregators read it. Reading it also checks every output's hashes and owner. */
public record Written(List<Sample> samples, List<Sender> senders) {
  /** The output is written without quotes, and the value as {@link #valueOf} spells it. */
  public record Sample(
      String output,
      String value,
      Recipe recipe,
      String tenant,
      String help,
      String unit,
      long series,
      long startNanos,
      long timeNanos) {
    @Override
    public String toString() {
      return output + " " + value;
    }
  }

  public record Sender(int owner, long hash, long startNanos, long loadedMillis) {}

  public static Written read(RequestWriter request) {
    Written written = new Written(new ArrayList<>(), new ArrayList<>());
    for (int owner = 0; owner < request.ring().size(); owner++) {
      ByteWriter share = new ByteWriter();
      request.writeShare(owner, 0, share);
      ShareReader in = new ShareReader();
      in.wrap(share.array(), 0);
      for (int op = in.next(); op != Op.END; op = in.next()) {
        if (op == Op.SENDER) {
          written.senders.add(
              new Sender(owner, in.senderHash(), in.senderStartNanos(), in.rulesLoadedMillis()));
        } else if (op != Op.FAMILY) {
          assertThat(request.ring().owner(in.slot())).isEqualTo(owner);
          written.samples.add(sample(op, in));
        }
      }
    }
    return written;
  }

  public List<String> lines() {
    return samples.stream().map(Sample::toString).toList();
  }

  public List<String> outputs() {
    return samples.stream().map(Sample::output).toList();
  }

  public Sample only() {
    assertThat(samples).hasSize(1);
    return samples.get(0);
  }

  public static String plain(Labels labels) {
    return labels.toString().replace("\"", "").replace("{}", "");
  }

  public static String describe(HistogramPoint point) {
    String exponential =
        point.scale == 0
                && point.offset == 0
                && point.negativeOffset == 0
                && point.negativeCounts.size() == 0
                && point.zeroCount == 0
                && point.zeroThreshold == 0
            ? ""
            : " scale=%d@%d negative=%s@%d zero=%s@%s"
                .formatted(
                    point.scale,
                    point.offset,
                    list(point.negativeCounts),
                    point.negativeOffset,
                    number(point.zeroCount),
                    number(point.zeroThreshold));
    return "count=%s sum=%s %s%s%s"
        .formatted(
            number(point.count),
            number(point.sum),
            list(point.bounds),
            list(point.counts),
            exponential);
  }

  private static Sample sample(int op, ShareReader in) {
    Labels labels = new Labels();
    in.outputLabels(labels);
    String tenant = text(in, Field.TENANT);
    OutputHashes hashes = new OutputHashes();
    hashes.hash(tenant.getBytes(UTF_8), labels);
    assertThat(in.identity()).as("identity of %s", labels).isEqualTo(hashes.identity());
    assertThat(in.slot()).as("slot of %s", labels).isEqualTo(Slots.of(hashes.placement()));
    Recipe recipe =
        Recipe.decode(
            in.bytes(), in.family().offset(Field.RECIPE), in.family().length(Field.RECIPE));
    return new Sample(
        plain(labels),
        valueOf(op, in),
        recipe,
        tenant,
        text(in, Field.HELP),
        text(in, Field.UNIT),
        in.series(),
        in.startNanos(),
        in.timeNanos());
  }

  private static String valueOf(int op, ShareReader in) {
    return switch (op) {
      case Op.NUMBER -> number(in.value());
      case Op.WEIGHTED -> number(in.value()) + "*" + number(in.weight());
      case Op.STALE -> "stale";
      case Op.MEMBER -> "member " + in.memberHash();
      case Op.HISTOGRAM -> describe(in.histogram());
      default -> {
        Labels labels = new Labels();
        in.exemplarLabels(labels);
        yield "# " + plain(labels) + " " + number(in.value()) + " at " + in.exemplarNanos();
      }
    };
  }

  private static String text(ShareReader in, Field field) {
    return new String(in.bytes(), in.family().offset(field), in.family().length(field), UTF_8);
  }

  private static String list(DoubleList values) {
    return IntStream.range(0, values.size())
        .mapToObj(i -> number(values.get(i)))
        .toList()
        .toString()
        .replace(" ", "");
  }

  private static String number(double value) {
    return Math.abs(value) < 1e15 && (value == 0 || Math.abs(value) > 1e-9)
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }
}
