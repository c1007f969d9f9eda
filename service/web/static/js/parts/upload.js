// Getting an instance into the service.
import { go, instanceAddress } from "../address.js";
import { h } from "../dom.js";
import { card } from "./blocks.js";
import { actionButton, attempt } from "./controls.js";

export function uploadCard(api) {
  const messages = h("");
  const store = async (body) => go(instanceAddress((await api.post("instances", body)).id));
  const send = (files) => {
    const form = new FormData();
    for (const file of files) form.append("files", file);
    if (files.length) attempt(choose, messages, () => store(form));
    picker.value = ""; // or the same file, once fixed, could not be picked again
  };
  const picker = h("input", { type: "file", multiple: true, hidden: true, onchange: () => send(picker.files) });
  const choose = h("button.button.primary", { type: "button", onclick: () => picker.click() }, "Choose files");
  const example = actionButton("Try the example", messages, async () => store(await api.get("example")));
  const template = actionButton("Download a template", messages, () => api.download("template", {}, "hedgenet-template.xlsx"), ".link");
  const zone = h(
    ".drop",
    h("strong", "Drop a network here"),
    h("p.muted", "JSON, a workbook, CSV files or a .dow file"),
    h(".row", choose, example, picker),
    template,
  );

  // A file that just misses the zone would otherwise replace the page.
  const listen = (type, handle) => addEventListener(type, handle, { signal: api.signal });
  listen("dragleave", () => zone.classList.remove("over"));
  listen("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  listen("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    send(event.dataTransfer.files);
  });
  return card("New instance", null, zone, messages);
}
