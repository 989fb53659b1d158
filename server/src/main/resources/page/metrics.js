// The table of metrics, with its search and its order.

import { byId, h, onClick, show } from "./dom.js";
import { count, rate } from "./format.js";
import { metricDetails } from "./metric-details.js";
import { MOST_SHARES } from "./shares.js";
import { bar, code, empty, muted, table, tag, toggle } from "./widgets.js";

const FIRST_ROWS = 15;
const MORE_ROWS = 50;
const MOST_ROWS = 2000;
const FIRST_SERIES = "echo 'orders:1|c|#pod:a,shop:eu' > /dev/udp/127.0.0.1/8125";

const view = byId("metrics-view");
const open = new Set();
let report;

/** The parameters with which to ask for usage. */
export const query = { search: "", sort: "output", limit: FIRST_ROWS, shares: MOST_SHARES };

function named(metric) {
  return [
    code(metric.name),
    metric.overflowing && [" ", tag("bad", "at a limit")],
    metric.taking_effect && [" ", tag("out", "taking effect")],
  ];
}

function written({ output_series: now, taking_effect: change }) {
  const then = change?.output_series;
  return then === undefined ? count(now) : [muted(`${count(now)} → `), count(then)];
}

function verdict(metric) {
  return [
    metric.output_series === 0 && tag("muted", "not written"),
    metric.advice &&
      h(
        "span",
        { class: "good" },
        "drop ",
        code(metric.advice.drop_labels.join(", ")),
        ` to save ${count(metric.advice.saved_series)}`,
      ),
  ];
}

function columns() {
  const tenants = report.tenants.some((tenant) => tenant.name !== "");
  return [
    { title: "Metric", cell: named },
    tenants && { title: "Tenant", cell: (m) => (m.tenant ? code(m.tenant) : muted("none")) },
    {
      title: "Samples/s",
      class: "number wide",
      sort: "samples",
      cell: (m) => rate(m.input_samples_per_second),
    },
    { title: "Series in", class: "number", sort: "input", cell: (m) => count(m.input_series) },
    { title: "Series out", class: "number", sort: "output", cell: written },
    {
      title: "Part of all out",
      class: "wide",
      cell: (m) => bar(m.output_series / report.total.output_series),
    },
    { title: "Advice", class: "wide", cell: verdict },
  ].filter(Boolean);
}

function nothing() {
  return query.search
    ? empty(
        "No metric has that in its name.",
        "Names are as the store sees them, with underscores for dots.",
      )
    : empty(
        "No series have arrived lately.",
        "Point an OTLP, StatsD or remote-write sender at a router. With the default ports, this sends one from bash:",
        FIRST_SERIES,
      );
}

function draw() {
  const { metrics, metric_count: all } = report;
  if (metrics.length === 0) {
    show(view, nothing());
    return;
  }
  show(
    view,
    table(columns(), metrics, {
      key: (metric) => JSON.stringify([metric.tenant, metric.name]),
      details: (metric) => () => metricDetails(metric),
      open,
      sort: query.sort,
    }),
    all > metrics.length &&
      h(
        "p",
        {},
        query.limit < MOST_ROWS && [
          h("button", { type: "button", "data-more": "" }, "Show more"),
          " ",
        ],
        muted(`${count(metrics.length)} of ${count(all)} metrics`),
      ),
  );
}

export function showMetrics(newest) {
  report = newest;
  draw();
}

export function findMetric(name) {
  const search = byId("search");
  search.value = name;
  search.focus();
  search.dispatchEvent(new Event("input"));
}

export function startMetrics(refresh) {
  const change = (parameters) => {
    Object.assign(query, parameters);
    refresh();
  };
  onClick(view, "sort", (sort) => change({ sort }));
  onClick(view, "more", () => change({ limit: query.limit + MORE_ROWS }));
  onClick(view, "toggle", (key) => {
    toggle(open, key);
    draw();
  });
  const search = byId("search");
  search.addEventListener("input", () => change({ search: search.value.trim() }));
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && !event.target.matches("input, select")) {
      event.preventDefault();
      search.focus();
    }
  });
}
