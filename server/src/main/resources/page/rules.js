import { byId, h, onClick, show } from "./dom.js";
import { count, rate } from "./format.js";
import { effect, effectTag } from "./queries.js";
import { beforeLimits, code, empty, muted, table, tag, toggle } from "./widgets.js";

const FIRST_ROWS = 25;
const FIRST_RULE = `rules:
  - {name: by-service, match: "__name__:http_*", by: [service], preview: true}`;

const UNMATCHED = {
  rollup: "Every series just loses the labels in drop_labels.",
  pass: "Every series is written as it came.",
  drop: "Every series is dropped.",
};

const view = byId("rules-view");
const open = new Set();
let rules = [];
let total;
let queries;
let showsAll = false;

const isDefault = (rule) => rule.name === "";

const effectOf = (rule) => queries?.previews[rule.name];

function action(rule) {
  return [
    rule.action,
    rule.preview && [" ", tag("out", "preview"), " ", effectTag(effectOf(rule))],
    rule.ended && [" ", tag("muted", "ended")],
    !rule.ended && !isDefault(rule) && rule.input_series === 0 && [" ", tag("warn", "no matches")],
  ];
}

const columns = () => [
  {
    title: "Rule",
    cell: (r) =>
      isDefault(r) ? muted(r.action === "rollup" ? "default rollup" : "unmatched") : code(r.name),
  },
  {
    title: "Match",
    class: "wide",
    cell: (r) =>
      r.match ? code(r.match) : muted(isDefault(r) ? "what no rule claims" : "everything"),
  },
  { title: "Action", cell: action },
  { title: "Samples/s", class: "number wide", cell: (r) => rate(r.input_samples_per_second) },
  { title: "Series in", class: "number", cell: (r) => count(r.input_series) },
  {
    title: beforeLimits(total),
    class: "number",
    cell: (r) => (r.preview ? muted(`would be ${count(r.output_series)}`) : count(r.output_series)),
  },
];

function example({ input, outputs }) {
  return h(
    "li",
    {},
    code(input),
    outputs.length > 0
      ? outputs.map((output) =>
          h("p", {}, muted("would be written as "), h("code", { class: "out" }, output)),
        )
      : h("p", { class: "warn" }, "would be dropped"),
  );
}

function draw() {
  const shown = showsAll ? rules : rules.filter((rule, i) => i < FIRST_ROWS || isDefault(rule));
  show(
    view,
    rules.every(isDefault)
      ? empty("No rules.", [UNMATCHED[rules[0].action], " Try one safely:"], FIRST_RULE)
      : table(columns(), shown, {
          key: (rule) => rule.name,
          details: (rule) =>
            (rule.preview || rule.examples.length > 0) &&
            (() => [
              rule.preview && effect(effectOf(rule)),
              h("ul", { class: "series" }, rule.examples.map(example)),
            ]),
          open,
        }),
    shown.length < rules.length &&
      h("button", { type: "button", "data-all": "" }, `Show all ${count(rules.length - 1)} rules`),
  );
}

onClick(view, "toggle", (name) => {
  toggle(open, name);
  draw();
});

onClick(view, "all", () => {
  showsAll = true;
  draw();
});

export function showRules(report) {
  ({ rules, total, queries } = report);
  draw();
}
