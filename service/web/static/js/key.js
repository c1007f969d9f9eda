// The API key: asked for when the service wants one, and kept until the tab closes.
import { h } from "./dom.js";

const STORED_AS = "hedgenet.key";
const forget = document.getElementById("forget-key");
let asking = null;

export const currentKey = () => sessionStorage.getItem(STORED_AS);

/** Resolves once there is a key other than the refused one. Requests that fail together share a dialog. */
export async function replaceKey(refused) {
  if (currentKey() !== refused) return;
  asking ??= ask(refused !== null).finally(() => (asking = null));
  await asking;
}

function ask(wasRefused) {
  // Headers cannot carry other characters.
  const input = h("input", { type: "password", required: true, pattern: "[ -~]+", autocomplete: "off" });
  const form = h(
    "form.stack",
    h("h2", "This service needs a key"),
    wasRefused && h("p.notice.alert", { role: "alert" }, "That key was not accepted."),
    h(
      "label.field",
      h("span", "API key"),
      input,
      h("small", "Ask its operator. The key is kept until this tab closes."),
    ),
    h("button.button.primary", "Continue"),
  );
  const dialog = h(
    "dialog",
    { "aria-label": "This service needs a key", onclose: () => dialog.isConnected && dialog.showModal() },
    form,
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      sessionStorage.setItem(STORED_AS, input.value.trim());
      forget.hidden = false;
      dialog.remove();
      resolve();
    });
  });
}

forget.hidden = currentKey() === null;
forget.addEventListener("click", () => {
  sessionStorage.removeItem(STORED_AS);
  location.reload();
});
