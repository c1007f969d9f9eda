// Download buttons.
import { h } from "../dom.js";
import { actionButton } from "./controls.js";

const LABELS = { xlsx: "Workbook", zip: "CSV", geojson: "GeoJSON", json: "JSON" };

/** `path` is an instance's or a run's, and `jsonPart` the part of it that is its JSON document. */
export function exportButtons(api, messages, { path, jsonPart, name, withMap = false }) {
  const button = (format) => {
    const [part, query] = format === "json" ? [jsonPart, {}] : ["export", { format }];
    return actionButton(LABELS[format], messages, () =>
      api.download(`${path}/${part}`, query, `${name}.${format}`),
    );
  };
  const formats = Object.keys(LABELS).filter((format) => withMap || format !== "geojson");
  return h(
    ".row.joined",
    { role: "group", "aria-label": "Export" },
    h("span.muted", "Export"),
    formats.map(button),
  );
}
