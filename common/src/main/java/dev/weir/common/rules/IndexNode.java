package dev.weir.common.rules;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.weir.common.labels.Labels;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A node of the index: the rules to try here, and for each label a way down by its value. */
final class IndexNode {
  // With more labels than this to branch on, it is quicker to go through the series' own.
  private static final int FEW_LABELS = 3;

  private final int[] positions;
  private final @Nullable ValueBranch byTenant;
  private final byte[][] labelNames;
  private final ValueBranch[] branches;
  private final BytesMap<ValueBranch> branchByLabel = new BytesMap<>();

  IndexNode(int[] positions, Map<String, ValueBranch> byLabel) {
    this.positions = positions;
    this.byTenant = byLabel.get(Condition.TENANT);
    List<byte[]> names = new ArrayList<>();
    List<ValueBranch> ways = new ArrayList<>();
    byLabel.forEach(
        (label, branch) -> {
          if (!label.equals(Condition.TENANT)) {
            names.add(label.getBytes(UTF_8));
            ways.add(branch);
            branchByLabel.put(label.getBytes(UTF_8), branch);
          }
        });
    this.labelNames = names.toArray(byte[][]::new);
    this.branches = ways.toArray(ValueBranch[]::new);
  }

  /** Adds every rule that could match, and as few others as it can. */
  void propose(Labels labels, byte[] tenant, Candidates out) {
    for (int position : positions) {
      out.add(position);
    }
    if (byTenant != null) {
      byTenant.descend(tenant, 0, tenant.length, labels, tenant, out);
    }
    if (branches.length <= FEW_LABELS) {
      for (int i = 0; i < branches.length; i++) {
        int at = labels.indexOf(labelNames[i]);
        if (at >= 0) {
          branches[i].descend(
              labels.bytes(), labels.valueOffset(at), labels.valueLength(at), labels, tenant, out);
        }
      }
      return;
    }
    for (int at = 0; at < labels.size(); at++) {
      ValueBranch branch =
          branchByLabel.get(labels.bytes(), labels.nameOffset(at), labels.nameLength(at));
      if (branch != null) {
        branch.descend(
            labels.bytes(), labels.valueOffset(at), labels.valueLength(at), labels, tenant, out);
      }
    }
  }
}
