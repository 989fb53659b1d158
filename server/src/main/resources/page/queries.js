// What the known queries say: who reads a metric or a label, and what a rule would change.

import { h } from "./dom.js";
import { count } from "./format.js";
import { code, muted, notice, tag } from "./widgets.js";

let summary;

const queries = (number) => `${count(number)} ${number === 1 ? "query" : "queries"}`;

const list = (items, total) =>
  h(
    "ul",
    { class: "series" },
    items.map((item) => h("li", {}, item)),
    total > items.length && h("li", {}, muted(`and ${count(total - items.length)} more`)),
  );

const unread = () => (summary?.notes ?? []).map((note) => notice("warn", note));

/** Call it before drawing anything of a new report. */
export function knowQueries(report) {
  summary = report.queries;
}

/** The column that the table of a metric's labels gains once queries are known. */
export function readerColumns({ readers: known }) {
  const cell = ({ name }) => {
    const { count: number, sources } = known.labels[name];
    return number === 0 ? muted("none") : h("span", { title: sources.join("\n") }, count(number));
  };
  return known ? [{ title: "Queries that need it", class: "number", cell }] : [];
}

export function readers({ readers: known }) {
  if (!known) return false;
  const { count: number, sources } = known.all;
  return number === 0
    ? h("p", { class: "muted" }, `None of the ${queries(summary.count)} known reads it.`)
    : [h("h3", {}, `Read by ${queries(number)}`), list(sources, number)];
}

export function effectTag(result) {
  if (!result) return false;
  if (result.changed > 0) return tag("bad", `changes ${queries(result.changed)}`);
  return result.unknown > 0 && tag("warn", `may change ${queries(result.unknown)}`);
}

/** What a rule would do to the queries; with none known there is no result. */
export function effect(result) {
  if (!result) {
    return [
      notice(
        "warn",
        "This is blind: Weir knows no queries, so it cannot say what would break. Name them in ",
        code("impact.paths"),
        ".",
      ),
      unread(),
    ];
  }
  const affected = result.changed + result.unknown;
  if (affected === 0) {
    return [h("p", {}, `It changes none of the ${queries(summary.count)} known.`), unread()];
  }
  return [
    h("p", {}, effectTag(result)),
    list(
      result.examples.map(({ source, reason }) => [source, h("p", { class: "muted" }, reason)]),
      affected,
    ),
    unread(),
  ];
}

export const adviceEffect = (metric) => effect(metric.readers?.advice);
