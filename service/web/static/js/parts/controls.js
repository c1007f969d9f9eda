// Buttons and fields.
import { fill, h } from "../dom.js";
import { noteUndone } from "../key.js";
import { problemNotice } from "./notices.js";

export { numberInput } from "./numbers.js";

/** Does what a control was used for, once at a time, and shows any problem in `messages`. */
export async function attempt(control, messages, work) {
  if (control.ariaDisabled === "true") return;
  control.ariaDisabled = "true"; // `disabled` would drop the keyboard's focus
  fill(messages);
  try {
    await work();
  } catch (error) {
    if (error.name === "AbortError") return;
    if (error.status === 401) noteUndone();
    else fill(messages, problemNotice(error)).scrollIntoView({ block: "nearest" });
  } finally {
    control.ariaDisabled = null;
  }
}

export function actionButton(label, messages, work, look = "") {
  const button = h(
    `button.button${look}`,
    { type: "button", onclick: () => attempt(button, messages, work) },
    label,
  );
  return button;
}

export function actionForm(selector, button, messages, work, ...content) {
  const onsubmit = (event) => {
    event.preventDefault();
    attempt(button, messages, work);
  };
  return h(`form${selector}`, { onsubmit }, content);
}

export const field = (label, input, hint) =>
  h("label.field", h("span", label), input, hint && h("small", hint));

/** Options are [value, label]. An unknown `chosen` gives the first. */
export function select(label, options, chosen, onchange = () => {}) {
  const option = ([value, text]) => h("option", { value, selected: value === chosen }, text);
  const input = h(
    "select",
    { "aria-label": label, onchange: () => onchange(input.value) },
    options.map(option),
  );
  return { input, element: h("label.inline", label, input) };
}
