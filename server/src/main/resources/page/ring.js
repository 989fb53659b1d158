import { byId, h, show } from "./dom.js";
import { bytes, count, duration, percent, plural, rate } from "./format.js";
import { bar, code, muted, table, tag } from "./widgets.js";

const SLOTS = 65536;

/** A cell that a silent aggregator has no figure for. */
const heard = (cell) => (member) => (member.status ? cell(member.status, member) : muted("–"));

function state({ status }) {
  if (!status) return tag("bad", "silent");
  return status.trouble ? tag("warn", status.trouble) : tag("good", "up");
}

function queue({ queued_samples: samples, queue_age_millis: millis }) {
  return [count(samples), samples > 0 && muted(` for ${duration(millis / 1000)}`)];
}

export function showRing({ ring, routers }) {
  const busiest = Math.max(...ring.map((member) => member.samples_per_second));
  const columns = [
    { title: "Aggregator", cell: (member) => [muted(`${member.index} `), code(member.address)] },
    { title: "State", cell: state },
    { title: "Slots", class: "number wide", cell: heard((s) => percent(s.slots / SLOTS)) },
    { title: "Outputs", class: "number wide", cell: heard((s) => count(s.output_series)) },
    {
      title: "Samples/s",
      class: "number",
      cell: heard((_, member) => rate(member.samples_per_second)),
    },
    { title: "Load", class: "wide", cell: (member) => bar(member.samples_per_second / busiest) },
    { title: "Memory", class: "number wide", cell: heard((s) => bytes(s.memory_bytes)) },
    { title: "Lag", class: "number", cell: heard((s) => bytes(s.lag_bytes)) },
    { title: "Hints", class: "number wide", cell: heard((s) => bytes(s.hint_bytes)) },
    { title: "Queue", class: "number", cell: heard(queue) },
  ];
  show(
    byId("ring-view"),
    table(columns, ring, { key: (member) => member.index }),
    h(
      "p",
      { class: "muted" },
      `Fed by ${plural(routers, "router")}. Lag is logged and not yet added up; hints are held for other`,
      " aggregators; the queue is the samples that wait for the store.",
    ),
  );
}
