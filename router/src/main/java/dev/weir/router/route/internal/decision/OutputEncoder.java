package dev.weir.router.route.internal.decision;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.weir.common.bytes.ByteWriter;
import dev.weir.common.bytes.Bytes;
import dev.weir.common.config.Config;
import dev.weir.common.frame.OutputHashes;
import dev.weir.common.frame.RequestWriter;
import dev.weir.common.frame.internal.EncodedLabels;
import dev.weir.common.frame.internal.FamilyTraits;
import dev.weir.common.labels.Labels;
import dev.weir.common.rules.Source;
import dev.weir.router.route.Attributes;
import dev.weir.router.route.internal.labels.Definition;
import dev.weir.router.route.internal.labels.LabelList;
import dev.weir.router.route.internal.labels.LabelName;
import dev.weir.router.route.internal.labels.LabelRows;
import dev.weir.router.route.internal.labels.LabelValidator;
import dev.weir.router.route.plan.Projection;

/**
 * Gives the request's writer the two halves of an output. The family is the route's labels and the
 * sender's; the label set is the point's. So each is defined once for many samples.
 */
public final class OutputEncoder {
  private static final byte[] NAME = Labels.NAME.getBytes(US_ASCII);

  // A page is routed in one go, so its parts are never far apart.
  private static final long SCRAPE_WAIT_MILLIS = 250;

  private final CurrentSeries selected;
  private final SeriesKinship kinship;
  private final Config config;
  private final DecisionCache decisions;
  private final LabelValidator validator;
  private final boolean controlsAll;
  private final Labels labels = new Labels();
  private final Labels nameOnly = new Labels();
  private final OutputHashes hashes = new OutputHashes();
  private final EncodedLabels familyLabels = new EncodedLabels();

  // What was last kept of a sender, which most of its metrics have in common.
  private final EncodedLabels senderLabels = new EncodedLabels();
  private final Definition ofSender = new Definition();

  public OutputEncoder(
      CurrentSeries selected,
      SeriesKinship kinship,
      Config config,
      DecisionCache decisions,
      LabelValidator validator,
      boolean controlsAll) {
    this.selected = selected;
    this.kinship = kinship;
    this.config = config;
    this.decisions = decisions;
    this.validator = validator;
    this.controlsAll = controlsAll;
  }

  public Definition family(Route route, RequestWriter writer) {
    if (route.family.serial != selected.sender.serial || route.replica != kinship.replica()) {
      defineFamily(route, writer);
    }
    return route.family;
  }

  /** Follows {@link #family}, and holds until the next call. */
  public Definition labelSet(Route route, RequestWriter writer, long requestSerial) {
    if (controlsAll) {
      return route.labelSet;
    }
    Definition set = selected.point.labelSet;
    Projection projection = route.projection();
    if (set.serial != requestSerial || set.projection != projection.key()) {
      set.serial = requestSerial;
      gather(selected.point, projection, writer.labelSetDraft(), set);
      set.id = writer.labelSet(set.identity, set.placement);
    }
    return set;
  }

  private void defineFamily(Route route, RequestWriter writer) {
    LabelList sender = selected.sender;
    Projection projection = route.projection();
    if (ofSender.serial != sender.serial || ofSender.projection != projection.key()) {
      ofSender.serial = sender.serial;
      senderLabels.clear();
      gather(sender, projection, senderLabels.bytes, ofSender);
      senderLabels.identity = ofSender.identity;
      senderLabels.placement = ofSender.placement;
    }
    Definition family = route.family;
    family.serial = sender.serial;
    family.faults = route.faults | ofSender.faults;
    family.labelCount = route.labelCount + ofSender.labelCount;
    route.replica = kinship.replica();
    describe(route, writer.nextTraits());
    if (controlsAll) {
      splitOffName(route, writer);
    } else {
      decisions.labelsOf(route, senderLabels, familyLabels);
    }
    MetricPlan metric = selected.metric;
    family.id =
        writer.family(
            route.recipe,
            selected.tenant,
            familyLabels,
            metric.help.array(),
            metric.help.size(),
            metric.unit.array(),
            metric.unit.size());
  }

  private void describe(Route route, FamilyTraits traits) {
    traits.part = route.part;
    traits.guessedType = selected.metric.guessed && !route.treatment().plan.statesType();
    traits.waitMillis =
        selected.metric.source == Source.SCRAPE
            ? SCRAPE_WAIT_MILLIS
            : config.histogramWait().toMillis();
    boolean merges =
        route.replica != 0
            && (losesReplicaLabel(route, selected.sender)
                || losesReplicaLabel(route, selected.point));
    traits.replica = merges ? route.replica : 0;
    traits.failoverMillis = config.replicas().failover().toMillis();
    traits.maxLatenessMillis =
        config.maxLateness().isPresent() ? config.maxLateness().get().toMillis() : 0;
  }

  private boolean losesReplicaLabel(Route route, LabelList list) {
    for (int row = list.from; row < list.to; row++) {
      LabelName name = list.rows.name(row);
      if (name.replica
          && !keeps(route.projection(), list.rows, row)
          && !(name.controlled && hasLabel(route, list.rows, row))) {
        return true;
      }
    }
    return false;
  }

  /** Whether the route has the label with its own value, which relabelling may replace. */
  private boolean hasLabel(Route route, LabelRows rows, int row) {
    decisions.labelsOf(route, labels);
    LabelName name = rows.name(row);
    int at = labels.indexOf(name.bytes(), name.offset(), name.length());
    return at >= 0
        && labels.valueLength(at) == rows.valueLength(row)
        && Bytes.equal(
            labels.bytes(),
            labels.valueOffset(at),
            rows.text(),
            rows.valueOffset(row),
            rows.valueLength(row));
  }

  /** Such a route is one series' own; a family for each would repeat the recipe and the help. */
  private void splitOffName(Route route, RequestWriter writer) {
    decisions.labelsOf(route, labels);
    int name = labels.indexOf(NAME);
    nameOnly.clear();
    nameOnly.put(labels, name);
    labels.remove(name);
    route.labelSet.id = writer.labelSet(labels);
    familyLabels.clear();
    nameOnly.encode(familyLabels.bytes);
    hashes.hash(selected.tenant, nameOnly);
    familyLabels.identity = hashes.identity();
    familyLabels.placement = hashes.placement();
  }

  /** Encodes the labels that the projection keeps, and describes them in {@code kept}. */
  private void gather(LabelList list, Projection projection, ByteWriter out, Definition kept) {
    LabelRows rows = list.rows;
    long identity = 0;
    long placement = 0;
    long found = 0;
    int count = 0;
    for (int row = list.from; row < list.to; row++) {
      if (keeps(projection, rows, row)) {
        long ofName = rows.name(row).faults;
        rows.encode(row, out);
        identity += rows.hash(row);
        placement +=
            (ofName & (LabelValidator.HAS_LE | LabelValidator.HAS_QUANTILE)) == 0
                ? rows.hash(row)
                : 0;
        found |=
            ofName | validator.ofValue(rows.text(), rows.valueOffset(row), rows.valueLength(row));
        count++;
      }
    }
    kept.projection = projection.key();
    kept.identity = identity;
    kept.placement = placement;
    kept.faults = found;
    kept.labelCount = count;
  }

  public static boolean keeps(Projection projection, LabelRows rows, int row) {
    LabelName name = rows.name(row);
    return !name.controlled && projection.keeps(name.hash, rows.is(row, Attributes.HIDDEN));
  }
}
