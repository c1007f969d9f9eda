// The API key: asked for when the service wants one, and kept until the tab closes.
// One load of the page has one key. Another key may be another team's, so it loads the page anew.
import { h } from "./dom.js";

const STORED_AS = "hedgenet.key";
const UNDONE = "hedgenet.undone";
const forget = document.getElementById("forget-key");
const undone = h(
  "p.notice.alert",
  { role: "alert" },
  "Your last action was not done, because its key was refused. It is not repeated for you.",
);
let dialog = null;

export const key = sessionStorage.getItem(STORED_AS);

/** Takes the view away, and asks for a key in place of the refused one. */
export function askForKey() {
  if (dialog) return;
  document.querySelector("main").remove();
  document.title = "Hedgenet";
  // Headers cannot carry other characters.
  const input = h("input", { type: "password", required: true, pattern: "[ -~]+", autocomplete: "off" });
  const onsubmit = (event) => {
    event.preventDefault();
    reloadWith({ [STORED_AS]: input.value.trim(), ...(undone.isConnected && { [UNDONE]: true }) });
  };
  const form = h(
    "form.stack",
    { onsubmit },
    h("h2", "This service needs a key"),
    key !== null && h("p.notice.alert", { role: "alert" }, "That key was not accepted."),
    undone.isConnected && undone,
    h(
      "label.field",
      h("span", "API key"),
      input,
      h("small", "Ask its operator. The key is kept until this tab closes."),
    ),
    h("button.button.primary", "Continue"),
  );
  dialog = h("dialog", { "aria-label": "This service needs a key", onclose: () => dialog.showModal() }, form);
  document.body.append(dialog);
  dialog.showModal();
}

/** Says that an action was refused for its key: in the dialog, and in the first view under the next key. */
export const noteUndone = () => dialog.querySelector("label").before(undone);

function reloadWith(stored) {
  sessionStorage.clear();
  for (const [name, value] of Object.entries(stored)) sessionStorage.setItem(name, value);
  location.reload();
}

if (sessionStorage.getItem(UNDONE)) document.querySelector("main").before(undone);
sessionStorage.removeItem(UNDONE);
addEventListener("hashchange", () => dialog || undone.remove());
// The Back button can bring back a whole page, as it was under an earlier key.
addEventListener("pageshow", () => sessionStorage.getItem(STORED_AS) === key || location.reload());
forget.hidden = key === null;
forget.addEventListener("click", () => reloadWith({}));
