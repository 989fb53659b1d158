// Samples in and out over time. The pointer or the arrow keys pick a moment to read.

import { byId, h, show, svg } from "./dom.js";
import { clock, compact, percent, rate } from "./format.js";
import { empty, muted } from "./widgets.js";

const SIZE = 1000;
const LINES = [
  { name: "in", field: "input_samples_per_second" },
  { name: "out", field: "output_samples_per_second" },
];

const chart = byId("chart");
let moments = [];
let picked;

/** A round number, at or above the largest rate, whose half is round too. */
function ceiling() {
  const most = Math.max(1, ...moments.flatMap((moment) => LINES.map(({ field }) => moment[field])));
  const unit = 10 ** Math.floor(Math.log10(most));
  return unit * [1, 2, 3, 4, 6, 8, 10].find((step) => unit * step >= most);
}

function x(moment) {
  const start = moments[0].time_millis;
  return (SIZE * (moment.time_millis - start)) / (moments.at(-1).time_millis - start);
}

function plot() {
  const top = ceiling();
  const lines = LINES.map(({ name, field }) => {
    const points = moments.map(
      (m) => `${x(m).toFixed(1)} ${(SIZE * (1 - m[field] / top)).toFixed(1)}`,
    );
    const line = `M${points.join("L")}`;
    return [
      svg("path", { class: `area ${name}`, d: `${line}V${SIZE}H0Z` }),
      svg("path", { class: `line ${name}`, d: line }),
    ];
  });
  const labels = (texts) => texts.map((text) => h("span", {}, text));
  return h(
    "div",
    { class: "plot" },
    h("div", { class: "axis y" }, labels([top, top / 2, 0].map(compact))),
    svg(
      "svg",
      { viewBox: `0 0 ${SIZE} ${SIZE}`, preserveAspectRatio: "none", "aria-hidden": "true" },
      svg("path", { class: "grid", d: `M0 0H${SIZE}M0 ${SIZE / 2}H${SIZE}M0 ${SIZE}H${SIZE}` }),
      lines,
      moments[picked] && svg("path", { class: "cursor", d: `M${x(moments[picked])} 0V${SIZE}` }),
    ),
    h(
      "div",
      { class: "axis x" },
      labels([moments[0], moments.at(-1)].map((m) => clock(m.time_millis))),
    ),
  );
}

function legend(moment) {
  const [input, output] = LINES.map(({ field }) => moment[field]);
  return [
    muted(clock(moment.time_millis)),
    LINES.map(({ name, field }) =>
      h("span", {}, h("span", { class: `swatch ${name}` }), `${rate(moment[field])} ${name}`),
    ),
    output < input && muted(`${percent(1 - output / input)} fewer`),
  ];
}

function draw() {
  const drawn = moments.length > 1;
  show(chart, drawn ? plot() : empty("No history yet.", "A point is added every few seconds."));
  show(byId("legend"), drawn && legend(moments[picked] ?? moments.at(-1)));
}

function pick(index) {
  picked = index;
  draw();
}

chart.addEventListener("pointermove", (event) => {
  const box = chart.querySelector("svg")?.getBoundingClientRect();
  if (box) {
    const distances = moments.map((m) =>
      Math.abs(x(m) / SIZE - (event.clientX - box.left) / box.width),
    );
    pick(distances.indexOf(Math.min(...distances)));
  }
});
chart.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const last = moments.length - 1;
  if (step) pick(Math.max(0, Math.min(last, (picked ?? last) + step)));
});
chart.addEventListener("pointerleave", () => pick(undefined));
chart.addEventListener("blur", () => pick(undefined));

export function showChart(report) {
  moments = report.history;
  draw();
}
