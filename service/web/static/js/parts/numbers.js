// Fields for numbers as people type them: 0.12, 0,12, 690,000, 690 000 or 1.234,5, in any locale.
// A browser's own number field drops the marks that its locale does not expect, so 0,12 becomes 12.
import { h } from "../dom.js";

const MARKS = [
  { decimal: ".", grouping: "," },
  { decimal: ",", grouping: "." },
].map(({ decimal, grouping }) => {
  const thousands = [grouping, " "].map((mark) => `[1-9]\\d{0,2}(?:[${mark}]\\d{3})+`);
  const lakhs = `[1-9]\\d?(?:[${grouping}]\\d\\d)+[${grouping}]\\d{3}`;
  const whole = ["\\d+", ...thousands, lakhs].join("|");
  const pattern = `^[+-]?(?:(?:${whole})(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:e[+-]?\\d+)?$`;
  return { decimal, grouping, pattern: new RegExp(pattern, "i") };
});

/** The values that a text has under each decimal mark, the larger first. */
function readings(text) {
  const bare = text
    .replace(/[！-～]/g, (fullWidth) => fullWidth.normalize("NFKC"))
    .replace(/[\s'’]/g, " ")
    .replace(/[−–]/, "-")
    .trim();
  // The page itself writes round thousands so, and nobody ends a fraction in three zeros.
  const marks = bare.endsWith(",000") && !/^[+-]?0/.test(bare) ? MARKS.slice(0, 1) : MARKS;
  const values = marks
    .filter(({ pattern }) => pattern.test(bare))
    .map(({ decimal, grouping }) => bare.replaceAll(grouping, "").replaceAll(" ", "").replace(decimal, "."));
  return [...new Set(values.map(Number))].filter(Number.isFinite).sort((a, b) => Math.abs(b) - Math.abs(a));
}

/** A text that is read back as just this value: 1.125 could be 1125, and 1.1250 cannot. */
const typed = (value) => (readings(String(value)).length > 1 ? `${value}0` : String(value));

/** What to say of a text such as 1,250, which each decimal mark reads differently. */
export function ambiguity(text) {
  const [whole, fraction] = readings(text);
  if (fraction === undefined) return "";
  return `“${text.trim()}” can be read in two ways. Type ${typed(whole)} or ${typed(fraction)}.`;
}

/** Gives `{ value }`, or else `{ fault }` as a sentence. */
export function parseNumber(text, { min = 0, max = Infinity, whole = false } = {}) {
  const [value] = readings(text);
  const fault =
    (value === undefined && (text.trim() ? `“${text.trim()}” is not a number.` : "Type a number.")) ||
    ambiguity(text) ||
    (whole && !Number.isInteger(value) && "It must be a whole number.") ||
    (value < min && `It must be at least ${min}.`) ||
    (value > max && `It must be at most ${max}.`);
  return fault ? { fault } : { value };
}

/** Gives `input` a line below it. `judge(text)` gives a `fault`, which stops its form, or a `remark`. */
export function withVerdict(input, judge) {
  const line = h("small.verdict", { "aria-live": "polite" });
  function check() {
    const { fault = "", remark = "" } = judge(input.value);
    input.setCustomValidity(fault);
    input.ariaInvalid = fault ? "true" : null;
    line.textContent = fault || remark;
    if (line.textContent) input.after(line);
    else line.remove();
  }
  input.addEventListener("input", check);
  input.addEventListener("change", check);
  input.addEventListener("invalid", check);
  input.setCustomValidity(judge(input.value).fault ?? "");
  return input;
}

/**
 * Its `valueAsNumber` is NaN while it is empty or at fault. `rules` are those of `parseNumber`, and may say
 * that it is `optional`, or name a `suffix` such as % that may follow. They are read anew for each check.
 */
export function numberInput(value, rules = {}) {
  const input = h("input", {
    role: "spinbutton",
    inputmode: rules.min < 0 ? null : "decimal", // a phone's decimal keypad has no minus
    autocomplete: "off",
    value: value == null ? null : typed(value),
    onkeydown: step,
  });
  function read(text) {
    const bare = rules.suffix ? text.replace(rules.suffix, "") : text;
    return rules.optional && !text.trim() ? {} : parseNumber(bare, rules);
  }
  function step(event) {
    const by = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    const next = by && typed(Number((input.valueAsNumber + by).toPrecision(15)));
    if (!next || read(next).fault) return;
    event.preventDefault();
    input.value = next;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }
  Object.defineProperty(input, "valueAsNumber", { get: () => read(input.value).value ?? NaN });
  return withVerdict(input, (text) => {
    const { value: number, fault } = read(text);
    const isPlain = number === undefined || Number(text) === number;
    return { fault, remark: isPlain ? "" : `Read as ${number}` };
  });
}
