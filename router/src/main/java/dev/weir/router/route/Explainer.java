package dev.weir.router.route;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.drop.DropReason;
import dev.weir.common.frame.Aggregation;
import dev.weir.common.frame.FamilyView;
import dev.weir.common.frame.Op;
import dev.weir.common.frame.Recipe;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.SampleType;
import dev.weir.common.frame.ShareReader;
import dev.weir.common.labels.Labels;
import dev.weir.common.ring.Ring;
import dev.weir.common.rules.Rule;
import dev.weir.common.rules.Source;
import dev.weir.common.warning.internal.WarningKind;
import dev.weir.router.route.internal.decision.Doubts;
import dev.weir.router.route.plan.Losses;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/**
 * Explains a series by routing a sample of it as any input would, and reading the request back.
 * That request is never finished, so it counts nowhere. Safe on any thread.
 */
public final class Explainer {
  /**
   * A series to explain, named as the rules see it: after OTLP's or StatsD's translation. A summary
   * with a {@code quantile} label is that one series of it, as Prometheus sends it.
   *
   * @param tenant empty for none
   * @param resource attributes that can be matched but are no labels unless promoted or in {@code
   *     by}
   */
  public record Question(
      String name,
      Map<String, String> labels,
      Map<String, String> resource,
      String tenant,
      SampleType type,
      Source source) {}

  private final Routing routing;

  public Explainer(Routing routing) {
    this.routing = routing;
  }

  public Explanation explain(Question question, Ring ring) {
    RoutingIngest ingest = new RoutingIngest(routing);
    RequestWriter request = new RequestWriter();
    ingest.begin(request, ring, question.tenant().getBytes(UTF_8));
    feed(question, ingest);
    SeriesRouter router = ingest.router();
    List<Explanation.Loss> losses = new ArrayList<>();
    for (long left = ingest.series.losses(); left != 0; left &= left - 1) {
      losses.add(new Explanation.Loss(Losses.first(left), router.tally.fault(left)));
    }
    List<Explanation.Output> outputs = outputs(request);
    if (router.selected.metric.type == SampleType.SUMMARY
        && !outputs.isEmpty()
        && outputs.stream()
            .noneMatch(output -> output.recipe().aggregation() == Aggregation.PASS)) {
      DropReason reason = DropReason.SUMMARY_QUANTILE;
      losses.add(
          new Explanation.Loss(
              reason,
              reason.explanation()
                  + " (its _count and _sum are kept; a pass rule would keep all)"));
    }
    String tenant = new String(router.selected.tenant, UTF_8);
    Labels seen = new Labels();
    seen.copyFrom(router.evaluate().matchedLabels());
    return new Explanation(
        tenant,
        seen.toString(),
        matches(ingest),
        nearMisses(question, tenant, seen),
        outputs,
        List.copyOf(losses),
        router.doubts.pending().stream().map(Explainer::describe).toList());
  }

  private static String describe(Doubts.Doubt doubt) {
    WarningKind kind = doubt.kind();
    return "%s: %s %s %s"
        .formatted(
            kind.label(), kind.meaning(), kind.fix(), kind.rule(doubt.tenant(), doubt.metric()));
  }

  private static void feed(Question question, RoutingIngest ingest) {
    add(question.resource(), Attributes.HIDDEN, ingest.senderAttributes());
    ingest.sender();
    Metric metric = new Metric();
    boolean isQuantile =
        question.type() == SampleType.SUMMARY && question.labels().containsKey("quantile");
    metric.reset(isQuantile ? SampleType.GAUGE : question.type(), question.source());
    metric.quantiles = isQuantile;
    metric.name.put(question.name().getBytes(UTF_8));
    ingest.metric(metric);
    add(question.labels(), Attributes.VERBATIM, ingest.pointAttributes());
    ingest.point();
    ingest.router().endings.clear();
    // The one sample that suits every type.
    ingest.stale();
  }

  private static void add(Map<String, String> attributes, int flags, Attributes into) {
    attributes.forEach(
        (key, text) -> {
          byte[] value = text.getBytes(UTF_8);
          into.add(key.getBytes(UTF_8), value, 0, value.length, flags);
        });
  }

  private static List<Explanation.Match> matches(RoutingIngest ingest) {
    List<Explanation.Match> matches = new ArrayList<>();
    for (int i = 0; i < ingest.series.ruleCount(); i++) {
      int position = ingest.series.rule(i);
      Rule rule = ingest.router().rule(position);
      List<String> wouldWrite =
          rule.preview()
              ? RuleReport.Example.outputsOf(ingest.router().preview(position))
              : List.of();
      matches.add(new Explanation.Match(rule, wouldWrite));
    }
    return List.copyOf(matches);
  }

  private List<Explanation.NearMiss> nearMisses(Question question, String tenant, Labels seen) {
    List<Explanation.NearMiss> misses = new ArrayList<>();
    for (RuleReport report : routing.ruleReports()) {
      Rule rule = report.rule();
      boolean fits =
          rule.match().matches(seen, question.source(), question.type())
              && rule.tenant().map(glob -> !tenant.isEmpty() && glob.matches(tenant)).orElse(true);
      List<String> missing =
          rule.requiredLabels().stream().filter(label -> seen.get(label) == null).toList();
      if (fits && (report.ended() || !missing.isEmpty())) {
        misses.add(new Explanation.NearMiss(rule, report.ended() ? List.of() : missing));
      }
    }
    return List.copyOf(misses);
  }

  private static List<Explanation.Output> outputs(RequestWriter request) {
    List<Explanation.Output> outputs = new ArrayList<>();
    for (int owner = 0; owner < request.ring().size(); owner++) {
      ByteWriter share = new ByteWriter();
      request.writeShare(owner, 0, share);
      ShareReader reader = new ShareReader();
      reader.wrap(share.array(), 0);
      for (int op = reader.next(); op != Op.END; op = reader.next()) {
        if (op == Op.STALE) {
          outputs.add(outputAt(reader, owner));
        }
      }
    }
    return outputs.stream().sorted(Comparator.comparing(Explanation.Output::series)).toList();
  }

  private static Explanation.Output outputAt(ShareReader reader, int owner) {
    Labels labels = new Labels();
    reader.outputLabels(labels);
    FamilyView family = reader.family();
    Recipe recipe =
        Recipe.decode(
            reader.bytes(),
            family.offset(FamilyView.Field.RECIPE),
            family.length(FamilyView.Field.RECIPE));
    return new Explanation.Output(labels.toString(), recipe, reader.slot(), owner);
  }
}
