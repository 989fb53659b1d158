// The top of the page: what is wrong, since when, and what to do.

import { byId, h, onClick, show } from "./dom.js";
import { count, moment } from "./format.js";
import { findMetric } from "./metrics.js";
import { code, muted, toggle } from "./widgets.js";

const FIRST_CASES = 3;

const view = byId("problems");
const open = new Set();
let report;

function subject(kind, { subject: name, tenant }) {
  return [
    kind === "series_limit"
      ? h("button", { type: "button", class: "plain link", "data-find": name }, code(name))
      : code(name),
    tenant && [" of tenant ", code(tenant)],
  ];
}

function item(kind, each) {
  return h(
    "li",
    { "data-key": `${each.tenant} ${each.subject}` },
    subject(kind, each),
    muted(` since ${moment(each.since_millis, report.time_millis)}`),
    each.detail && `: ${each.detail}`,
  );
}

function problem({ kind, severe, what, fix, cases, case_count: all }) {
  const shown = open.has(kind) ? cases : cases.slice(0, FIRST_CASES);
  const rules = shown.map((each) => each.rule).filter(Boolean);
  return h(
    "div",
    { class: `notice problem stack ${severe ? "bad" : "warn"}`, "data-key": kind },
    h("h2", {}, what),
    h(
      "ul",
      {},
      shown.map((each) => item(kind, each)),
    ),
    all > shown.length &&
      (shown.length < cases.length
        ? h(
            "button",
            { type: "button", class: "plain link", "data-more": kind },
            `and ${count(all - shown.length)} more`,
          )
        : muted(`and ${count(all - shown.length)} more`)),
    h("p", {}, h("strong", {}, "What to do: "), fix),
    rules.length > 0 && h("pre", { class: "rule" }, rules.join("\n")),
  );
}

export function showProblems(newest) {
  report = newest;
  show(view, report.problems.map(problem));
}

onClick(view, "more", (kind) => {
  toggle(open, kind);
  showProblems(report);
});

onClick(view, "find", findMetric);
