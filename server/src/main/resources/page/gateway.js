// The query gateways: use against capacity, and the heaviest queries.

import { ask } from "./api.js";
import { byId, h, show } from "./dom.js";
import { count, duration, rate } from "./format.js";
import { bar, code, empty, muted, notice, table, tag } from "./widgets.js";

const HEAVIEST = 10;
const EXAMPLE = `query:
  url: http://prometheus:9090`;

const against = (use, limit) => [rate(use.per_second), limit && muted(` of ${rate(limit)}`)];

/** The larger part of a limit that a tenant asks for. */
function fullness(use, status) {
  const part = Math.max(
    use.selectors.per_second / (status.selectors_limit ?? Infinity),
    use.data_reads.per_second / (status.data_reads_limit ?? Infinity),
  );
  return part > 0 && bar(part, part > 1 ? "warn" : "out");
}

function state({ selectors, data_reads: reads }, grace) {
  const over = Math.max(selectors.seconds_over, reads.seconds_over);
  if (over === 0) return tag("good", "within its limits");
  return over >= grace
    ? tag("bad", "refusing queries")
    : tag("warn", `over; refuses in ${duration(grace - over)}`);
}

function rates(status) {
  const columns = [
    { title: "Automated queries of", cell: (use) => use.tenant || muted("no tenant") },
    {
      title: "Selectors/s",
      class: "number",
      cell: (use) => against(use.selectors, status.selectors_limit),
    },
    {
      title: "Data reads/s",
      class: "number",
      cell: (use) =>
        status.measures_reads
          ? against(use.data_reads, status.data_reads_limit)
          : muted("not measured"),
    },
    { title: "Use of its limit", class: "wide", cell: (use) => fullness(use, status) },
    { title: "State", cell: (use) => state(use, status.grace_seconds) },
  ];
  return status.tenants.length > 0 && table(columns, status.tenants, { key: (use) => use.tenant });
}

function gateway({ name, status, problem }) {
  if (!status) return notice("warn", `The gateway at ${name} does not answer: ${problem}`);
  return [
    h("h3", {}, name),
    h(
      "p",
      { class: "muted" },
      `${count(status.running)} of ${count(status.max_running)} running, ${count(status.queued)} waiting.`,
      ` So far ${count(status.answers[429] ?? 0)} refused, ${count(status.truncated)} truncated,`,
      ` and ${count(status.asked_for_removed)} asked for what a rule removes.`,
      ` It has recorded ${count(status.recorded_queries)} distinct queries in ${duration(status.watched_seconds)} of watching.`,
    ),
    rates(status),
  ];
}

/** A query that several gateways answer is one row. */
function heaviest(gateways) {
  const rows = new Map();
  for (const heavy of gateways.flatMap(({ status }) => status?.heaviest ?? [])) {
    const key = JSON.stringify([heavy.tenant, heavy.dashboard, heavy.query]);
    const row = rows.get(key) ?? { ...heavy, key, count: 0, load: 0, data_reads_per_second: 0 };
    for (const field of ["count", "load", "data_reads_per_second"]) row[field] += heavy[field];
    rows.set(key, row);
  }
  const columns = [
    { title: "Heaviest queries of late", cell: (row) => code(row.query) },
    { title: "Tenant", class: "wide", cell: (row) => row.tenant },
    { title: "Dashboard", class: "wide", cell: (row) => row.dashboard },
    { title: "Times asked", class: "number wide", cell: (row) => count(row.count) },
    {
      title: "Data reads/s",
      class: "number wide",
      cell: (row) => (row.data_reads_per_second > 0 ? rate(row.data_reads_per_second) : ""),
    },
    { title: "Seconds a minute", class: "number", cell: (row) => rate(row.load * 60) },
  ];
  const top = [...rows.values()].sort((a, b) => b.load - a.load).slice(0, HEAVIEST);
  return top.length > 0 && table(columns, top, { key: (row) => row.key });
}

/** Returns whether this process is a gateway and nothing else, and then shows no other section. */
export async function showGateways() {
  const answer = await ask("gateways", {}).catch(() => undefined);
  if (!answer) return false;
  show(
    byId("gateway-view"),
    answer.gateways.length === 0
      ? empty(
          "No gateway.",
          "One between Grafana and the store learns what is read, and limits queries. Name those of other processes in impact.gateways.",
          EXAMPLE,
        )
      : [answer.gateways.map(gateway), heaviest(answer.gateways)],
  );
  document.body.classList.toggle("only-gateway", answer.alone);
  return answer.alone;
}
