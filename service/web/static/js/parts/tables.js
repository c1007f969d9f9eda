// An instance's tables, to read and search.
import { fill, h } from "../dom.js";
import { amount, counted, shortened } from "../format.js";
import { numberColumn, table, textColumn } from "./blocks.js";

const MOST_ROWS = 200;
const MOST_ENTRIES = 6;
const ID_KEYS = new Set([
  "id",
  "source",
  "target",
  "origin",
  "destination",
  "node",
  "product",
  "period",
  "commodity",
  "x",
  "y",
]);

/** `pick` is called with the node or edge whose name is pressed. */
export function tablesCard(network, pick) {
  const tables = tablesOf(network).filter(({ rows }) => rows?.length);
  const [body, count] = [h(""), h("span.muted.small", { role: "status" })];
  const search = h("input", {
    type: "search",
    placeholder: "Search",
    "aria-label": "Search the table",
    oninput: () => show(),
  });
  let chosen = tables[0];
  const tabs = tables.map((each) =>
    h("button.button", { type: "button", onclick: () => show((chosen = each)) }, each.name),
  );

  function show() {
    const { name, rows, find } = chosen;
    chosen.texts ??= rows.map((row) => JSON.stringify(Object.values(row)).toLowerCase());
    chosen.columns ??= [...new Set(rows.flatMap(Object.keys))]
      .filter((key) => key !== "metadata")
      .map((key) => column(key, rows, find, pick));
    const words = search.value
      .toLowerCase()
      .split(/\s+/)
      .map((word) => JSON.stringify(word).slice(1, -1));
    const found = rows.filter((_, at) => words.every((word) => chosen.texts[at].includes(word)));
    tabs.forEach((tab, at) => (tab.ariaPressed = tables[at] === chosen));
    fill(
      count,
      `${found.length < rows.length ? `${amount(found.length)} of ` : ""}${counted(rows.length, "row")}`,
    );
    fill(body, table(name, chosen.columns, found, MOST_ROWS));
  }
  show();
  return h(
    "section.card",
    h("header.row.spread", h(".row.tabs", h("h2", "Tables"), tabs), h(".row", count, search)),
    body,
  );
}

function tablesOf({ source, nodes, edges, edgesById }) {
  const assets = [...nodes.values(), ...edges];
  const { history, ...forecast } = source.forecast ?? {};
  const settings = { ...source, forecast: source.forecast && forecast };
  const keys = ["directed", "duplex", "horizon", "units", "survive", "forecast"].filter(
    (key) => settings[key] != null,
  );
  return [
    { name: "Nodes", rows: [...nodes.values()].map(({ record }) => record), find: (id) => nodes.get(id) },
    { name: "Edges", rows: source.edges, find: (id) => edgesById.get(id) },
    {
      name: "Modules",
      rows: assets.flatMap(({ id, modules }) => modules.map((module) => ({ on: id, ...module }))),
    },
    { name: "Commodities", rows: source.commodities },
    { name: "Supplies", rows: source.supplies },
    { name: "Scenarios", rows: source.scenarios },
    { name: "History", rows: history },
    { name: "Rules", rows: source.rules },
    { name: "Settings", rows: keys.map((setting) => ({ setting, value: settings[setting] })) },
  ];
}

function column(key, rows, find, pick) {
  const title = key[0].toUpperCase() + key.slice(1).replaceAll("_", " ");
  if (key === "id" && find)
    return textColumn(title, ({ id }) =>
      h("button.button.link", { type: "button", onclick: () => pick(find(String(id))) }, String(id)),
    );
  if (ID_KEYS.has(key)) return textColumn(title, (row) => String(row[key] ?? ""));
  const isFigure = rows.every((row) => typeof (row[key] ?? 0) === "number");
  return (isFigure ? numberColumn : textColumn)(title, (row) => shortened(cellText(row[key], key), 240));
}

function cellText(value, key) {
  if (value == null) return "";
  if (typeof value === "number") return amount(value);
  if (typeof value !== "object") return String(value);
  const entries = Object.entries(value);
  const text = ([name, each]) =>
    Array.isArray(value) ? cellText(key === "modules" ? each.id : each) : `${name}: ${cellText(each)}`;
  const rest = entries.length > MOST_ENTRIES ? `; … (${amount(entries.length)} in all)` : "";
  return entries.slice(0, MOST_ENTRIES).map(text).join("; ") + rest;
}
