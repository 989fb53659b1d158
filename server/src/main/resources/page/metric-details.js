// What an open metric shows: its labels, and the advice.

import { byId, h, onClick } from "./dom.js";
import { count } from "./format.js";
import { adviceEffect, readerColumns, readers } from "./queries.js";
import { watch } from "./sample.js";
import { code, muted, table, tag } from "./widgets.js";

const LABEL_COLUMNS = [
  { title: "Label", cell: (label) => code(label.name) },
  { title: "Values", class: "number", cell: (label) => count(label.values) },
  {
    title: "Series saved without it",
    class: "number",
    cell: (label) => (label.kept ? count(label.saved_series) : tag("muted", "not written")),
  },
];

function advice({
  drop_labels: labels,
  saved_series: saved,
  series_left: left,
  rough,
  rule,
  replaces,
  notes,
}) {
  return [
    h(
      "h3",
      {},
      "Drop ",
      code(labels.join(", ")),
      ` to go from ${count(saved + left)} series to ${rough ? "roughly" : "about"} ${count(left)}`,
    ),
    h(
      "p",
      { class: "muted" },
      replaces === undefined
        ? ["Add this under ", code("rules:"), " and reload."]
        : [
            "Put this in place of ",
            code(replaces),
            " and reload. It changes every metric that the rule matches.",
          ],
    ),
    notes.map((note) => h("p", { class: "warn" }, note)),
    h("pre", { class: "rule" }, rule.trimEnd()),
  ];
}

function facts(metric) {
  const fact = (...text) => h("p", { class: "muted" }, text);
  return [
    metric.overflowing &&
      h(
        "p",
        { class: "bad" },
        metric.wanted_series > metric.output_series
          ? `It would have ${count(metric.wanted_series)} series. `
          : "It has lately met a limit on series or memory, so fewer may be written than are shown. ",
        "Those past the limit are added up under ",
        code('weir_overflow="true"'),
        ".",
      ),
    metric.stored_per_histogram > 1 &&
      fact(
        `Each of these arrives whole, and counts as the ${count(metric.stored_per_histogram)} series that a store would make of it.`,
      ),
    metric.taking_effect &&
      fact("Its rules have changed. The old series count until they go stale, as in the store."),
    fact(
      `${count(metric.output_series_this_hour)} distinct series out this hour. `,
      metric.rules.length > 0
        ? ["Matched by ", code(metric.rules.join(", ")), "."]
        : "No rule matches it.",
    ),
  ];
}

export function metricDetails(metric) {
  return h(
    "div",
    { class: "pair" },
    h(
      "div",
      { class: "stack" },
      metric.labels.length > 0
        ? table([...LABEL_COLUMNS, ...readerColumns(metric)], metric.labels, {
            key: (label) => label.name,
          })
        : muted("It has no labels."),
      facts(metric),
      readers(metric),
    ),
    h(
      "div",
      { class: "stack" },
      metric.advice
        ? [advice(metric.advice), adviceEffect(metric)]
        : metric.taking_effect && metric.taking_effect.output_series === undefined
          ? muted("The new rule has yet to see a sample of it.")
          : muted("No rule that drops a label would save much here."),
      h(
        "div",
        { class: "buttons" },
        metric.advice &&
          h("button", { type: "button", class: "primary", "data-copy": "" }, "Copy the rule"),
        h("button", { type: "button", "data-watch": metric.name }, "Watch its series"),
      ),
    ),
  );
}

onClick(byId("metrics-view"), "watch", (name) =>
  watch(`__name__:${name.replace(/[^\w:]/gu, "\\$&")}`),
);

onClick(byId("metrics-view"), "copy", async (_, button) => {
  const rule = button.closest("td").querySelector(".rule");
  try {
    await navigator.clipboard.writeText(`${rule.textContent}\n`);
    button.textContent = "Copied";
  } catch {
    // Browsers offer the clipboard only over HTTPS and on localhost.
    getSelection().selectAllChildren(rule);
    button.textContent = "Selected: press Ctrl+C";
  }
});
