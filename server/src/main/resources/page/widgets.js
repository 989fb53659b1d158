// The pieces that several sections are made of.

import { h, svg } from "./dom.js";

export const code = (text) => h("code", {}, text);

export const muted = (...text) => h("span", { class: "muted" }, text);

export const tag = (tone, text) => h("span", { class: `tag ${tone}` }, text);

export const notice = (tone, ...text) => h("p", { class: `notice ${tone}` }, text);

/** Says that there is nothing, and how there could be. */
export const empty = (title, help, example) =>
  h(
    "div",
    { class: "empty stack" },
    h("p", {}, h("strong", {}, title), " ", help),
    example && h("pre", {}, example),
  );

/** The title for outputs that are counted before limits, which says so when that matters. */
export const beforeLimits = (total) =>
  total.wanted_series > total.output_series ? "Out before limits" : "Series out";

export const bar = (part, tone = "out") =>
  svg(
    "svg",
    { class: `bar ${tone}`, "aria-hidden": "true" },
    svg("rect", { width: `${(100 * Math.min(1, part || 0)).toFixed(1)}%`, height: "100%" }),
  );

/**
 * A column has a title and a cell function. It may have a class ("number"; "wide" to leave it out
 * of narrow windows) and a sort, by which its title is a button.
 *
 * Options: key names a row; details makes rows that open, with open as the set of those that are;
 * sort is the one in force.
 */
export function table(columns, items, options = {}) {
  return h(
    "div",
    { class: "scroll" },
    h(
      "table",
      {},
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          columns.map((column) => heading(column, options.sort)),
        ),
      ),
      h(
        "tbody",
        {},
        items.map((item) => rows(columns, item, options)),
      ),
    ),
  );
}

function heading({ title, class: kind, sort }, sorted) {
  return h(
    "th",
    {
      scope: "col",
      class: kind,
      "aria-sort": sort !== undefined && sort === sorted && "descending",
    },
    sort ? h("button", { type: "button", class: "plain", "data-sort": sort }, title) : title,
  );
}

function rows(columns, item, { key: keyOf, details: detailsOf, open }) {
  const key = keyOf?.(item);
  const details = detailsOf?.(item);
  const isOpen = Boolean(details) && open.has(key);
  const cells = columns.map((column, i) =>
    h(
      "td",
      { class: column.class },
      i === 0 && details
        ? h(
            "button",
            { type: "button", class: "plain", "aria-expanded": String(isOpen) },
            column.cell(item),
          )
        : column.cell(item),
    ),
  );
  return [
    h(
      "tr",
      { "data-key": key, "data-toggle": details ? key : undefined, class: isOpen && "open" },
      cells,
    ),
    isOpen &&
      h(
        "tr",
        { "data-key": `details of ${key}`, class: "details" },
        h("td", { colspan: columns.length }, details()),
      ),
  ];
}

export function toggle(set, key) {
  if (!set.delete(key)) set.add(key);
}
