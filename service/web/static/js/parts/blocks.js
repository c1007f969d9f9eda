// The blocks that views are made of.
import { h } from "../dom.js";
import { amount } from "../format.js";

const MOST_ROWS = 1000;

export function card(title, hint, ...content) {
  return h("section.card", h("header", h("h2", title), hint && h("p", hint)), content);
}

export function heading(title, details, ...actions) {
  return h(".row.spread", h("", h("h1.row", title), h("p.muted", details)), h(".row", actions));
}

/** Each figure is [label, value, hint]. */
export function figures(...items) {
  const figure = ([label, value, hint]) =>
    h("", h("dt", label), h("dd.value", value), hint && h("dd.hint", hint));
  return h("dl.figures", items.filter(Boolean).map(figure));
}

/** Each fact is [label, value]. */
export const factList = (facts) =>
  h(
    "dl.facts",
    facts.map(([label, value]) => [h("dt", label), h("dd", value)]),
  );

export const badge = (status) => h("span", { class: `badge ${status}` }, status);

export const textColumn = (title, cell) => ({ title, cell, kind: "" });
export const numberColumn = (title, cell) => ({ title, cell, kind: ".number" });

export function table(label, columns, rows, most = MOST_ROWS) {
  const head = h(
    "tr",
    columns.map(({ title, kind }) => h(`th${kind}`, { scope: "col" }, title)),
  );
  const line = (row) =>
    h(
      "tr",
      columns.map(({ title, cell, kind }) => h(`td${kind}`, { "data-label": title }, cell(row))),
    );
  return h(
    ".scroll",
    { tabindex: 0, role: "region", "aria-label": label },
    h(
      columns.length > 2 ? "table.wide" : "table",
      h("thead", head),
      h("tbody", rows.slice(0, most).map(line)),
    ),
    rows.length > most && h("p.empty", `The first ${amount(most)} of ${amount(rows.length)} rows.`),
  );
}
