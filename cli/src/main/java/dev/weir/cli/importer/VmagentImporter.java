package dev.weir.cli.importer;

import dev.weir.common.config.ConfigLoader;
import dev.weir.common.mistake.InvalidValueException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Imports vmagent's stream aggregation: its entries, and the settings that they call for. */
final class VmagentImporter {
  private final Draft draft;

  VmagentImporter(Draft draft) {
    this.draft = draft;
  }

  /** With {@code alone}, no other product's rules share the configuration. */
  void convert(List<Fields> documents, boolean alone) {
    List<VmagentEntry> entries = new ArrayList<>();
    int position = 0;
    for (Fields document : documents) {
      for (Fields fields : document.items()) {
        position++;
        try {
          VmagentEntry entry = new VmagentEntry(fields, draft);
          entry.convert(fields.text("name").orElse("vmagent-" + position));
          entries.add(entry);
        } catch (UnsupportedException | InvalidValueException e) {
          draft.leftOut(fields.place(), String.valueOf(e.getMessage()));
          fields.skipRest();
        }
      }
    }
    addReplicaLabels(entries, alone);
    if (entries.stream().noneMatch(VmagentEntry::readsGauges)) {
      return;
    }
    if (alone) {
      // No window is shorter, so a series counts only in those in which it has a sample.
      draft.set("gauge_hold", "1s");
    } else {
      draft.changed(
          "count_series and deduplicated samples count a silent series for gauge_hold longer");
    }
  }

  /** The usual ones stay: vmagent may have been dropping them by a flag, which no file shows. */
  private void addReplicaLabels(List<VmagentEntry> entries, boolean alone) {
    Set<String> labels = new LinkedHashSet<>(ConfigLoader.parse("").replicas().labels());
    int usual = labels.size();
    entries.stream()
        .filter(VmagentEntry::deduplicates)
        .forEach(entry -> labels.addAll(entry.replicaLabels()));
    if (labels.size() == usual) {
      return;
    }
    draft.set("replica_labels", List.copyOf(labels));
    if (!alone
        || !entries.stream()
            .allMatch(
                entry ->
                    entry.deduplicates()
                        && entry
                            .replicaLabels()
                            .containsAll(List.copyOf(labels).subList(usual, labels.size())))) {
      draft.changed(
          "every rule that removes one of the replica_labels counts one replica, not only those that deduplicated");
    }
  }
}
