// Getting an instance into the service.
import { go, instanceAddress } from "../address.js";
import { h } from "../dom.js";
import { card } from "./blocks.js";
import { actionButton, attempt, select } from "./controls.js";
import { doubtForm, readingFields, rememberReply, withoutFlags } from "./reading.js";

const CODE_PAGES = Object.entries({
  "": "Choose…",
  cp1252: "Western European",
  cp1250: "Central European",
  cp1251: "Cyrillic",
  cp1253: "Greek",
  cp1254: "Turkish",
  cp1255: "Hebrew",
  cp1256: "Arabic",
  cp1257: "Baltic",
  cp1258: "Vietnamese",
  cp874: "Thai",
  cp932: "Japanese",
  cp936: "Simplified Chinese",
  cp949: "Korean",
  cp950: "Traditional Chinese",
  "mac-roman": "Mac Roman",
});

export function uploadCard(api) {
  const messages = h(".stack");
  const reading = readingFields();
  async function store(body, query = []) {
    const reply = await api.post(`instances?${new URLSearchParams(query)}`, body);
    rememberReply(reply);
    go(instanceAddress(reply.id));
  }

  /** `answers` are what the user has settled about these files after a refusal. */
  async function send([...files], answers = [], encoding = "") {
    picker.value = ""; // or the same file, once fixed, could not be picked again
    if (!files.length) return;
    const form = new FormData();
    for (const file of files) form.append("files", file);
    let doubts = null;
    await attempt(choose, messages, async () => {
      try {
        await store(form, [...reading.query(), ...answers, ...(encoding ? [["encoding", encoding]] : [])]);
      } catch (error) {
        doubts = error.doubts;
        throw withoutFlags(error);
      }
    });
    if (encoding || messages.textContent.includes("--encoding")) {
      messages.append(
        select("Read the text as", CODE_PAGES, encoding, (chosen) => send(files, answers, chosen)).element,
      );
    }
    if (doubts) messages.append(doubtForm(doubts, (more) => send(files, [...answers, ...more], encoding)));
  }
  const picker = h("input", {
    type: "file",
    multiple: true,
    hidden: true,
    onchange: () => send(picker.files),
  });
  const choose = h(
    "button.button.primary",
    { type: "button", onclick: () => picker.click() },
    "Choose files",
  );
  const template = actionButton(
    "Download a template",
    messages,
    () => api.download("template", {}, "hedgenet-template.xlsx"),
    ".link",
  );
  const zone = h(
    ".drop",
    h("strong", "Drop your files here"),
    h("p.muted", "Sites, customers and orders as workbooks or CSV files, or a whole network"),
    h(".row", choose, picker),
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
  return card("New instance", null, zone, reading.element, messages);
}
