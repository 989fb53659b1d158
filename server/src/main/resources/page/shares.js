// Usage by tenant, and by the label that the configuration chooses.

import { byId, h, show } from "./dom.js";
import { count, rate } from "./format.js";
import { bar, beforeLimits, code, empty, muted, table } from "./widgets.js";

/** How many tenants, and how many values of the label, to ask for. */
export const MOST_SHARES = 1000;

const part = new Intl.NumberFormat("en", { style: "percent", minimumFractionDigits: 1 });

function shares(title, list, total, out = "Series out") {
  if (list.every((share) => share.name === "")) return undefined;
  // An output that several groups feed counts for each, so their sum may be over the total.
  const listed = list.reduce((sum, share) => sum + share.output_series, 0);
  const isCut = list.length >= MOST_SHARES;
  const all = Math.max(1, listed, isCut ? total : 0);
  const columns = [
    { title, cell: (s) => (s.name ? code(s.name) : muted("none")) },
    { title: "Samples/s", class: "number wide", cell: (s) => rate(s.input_samples_per_second) },
    { title: "Series in", class: "number", cell: (s) => count(s.input_series) },
    { title: out, class: "number", cell: (s) => count(s.output_series) },
    { title: "Share", class: "number share", cell: (s) => part.format(s.output_series / all) },
    { title: "Part of all out", class: "wide", cell: (s) => bar(s.output_series / all) },
    { title: "Out this hour", class: "number", cell: (s) => count(s.output_series_this_hour) },
    { title: "Out last hour", class: "number wide", cell: (s) => count(s.output_series_last_hour) },
  ];
  return [
    table(columns, list, { key: (share) => share.name }),
    isCut &&
      muted(`The largest ${count(list.length)}. Others have ${part.format(1 - listed / all)}.`),
  ];
}

export function showShares({ tenants, groups, group_label: label, total }) {
  const tables = [
    shares(["Label ", code(label)], groups, total.wanted_series, beforeLimits(total)),
    shares("Tenant", tenants, total.output_series),
  ].filter(Boolean);
  show(
    byId("shares-view"),
    tables.length > 0
      ? h("div", { class: "stack" }, tables)
      : empty(
          "Nothing to split by.",
          [
            "No series has a tenant or the label ",
            code(label),
            ". Name a label that yours do have:",
          ],
          "usage:\n  label: service",
        ),
  );
}
