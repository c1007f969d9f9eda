// How the tables of an upload are to be read, and what they were taken to say.
import { Problem } from "../api.js";
import { h } from "../dom.js";
import { actionForm, field, select } from "./controls.js";
import { bullets, notice } from "./notices.js";
import { ambiguity, numberInput, withVerdict } from "./numbers.js";

const IGNORE = "-";
const SETTING_LABELS = {
  decimal: "Numbers have a decimal",
  horizon: "Periods of demand per fixed cost",
  tiers: "Tiers, first to last (A > B > C)",
};
// Where a fault goes on to name the flags that the form stands for.
const FLAG_ADVICE =
  /(; | )(say what it is with --map|leave it out with --ignore|state the decimal mark with|with --cost-per-km).*/is;
const replies = new Map(); // by instance id: only an upload's reply says how its files were read

export const rememberReply = (reply) => replies.set(reply.id, reply);

const withCode = (text) => text.split(/`([a-z_.]+)`/).map((part, at) => (at % 2 ? h("code", part) : part));

/** What was read, if the instance was just uploaded, and its warnings. */
export function readingNotices(summary) {
  const { understood = [], warnings } = replies.get(summary.id) ?? summary;
  return [
    understood.length > 0 && notice("What was read", bullets(understood)),
    warnings.length > 0 && notice("Worth a check", bullets(warnings.map(withCode))),
  ];
}

/** For text that the service reads. It takes a number's point as decimal, which the user may not mean. */
function hintInput() {
  const doubt = (hint) => ambiguity(hint.split(/[=*]/).at(-1));
  return withVerdict(h("input"), (text) => ({ fault: text.split(";").map(doubt).find(Boolean) }));
}

/** As a refusal with doubts, so that the same files can be read again once the field is corrected. */
function refuseFaults(element) {
  const faulty = element.querySelector("input:invalid");
  if (!faulty) return;
  faulty.closest("details")?.setAttribute("open", "");
  const detail = `${faulty.labels[0].firstChild.textContent}: ${faulty.validationMessage}`;
  throw new Problem({ status: 422, detail, doubts: [] });
}

/** The fields that go with every upload. `query()` gives them as [name, value]. */
export function readingFields() {
  const [rate, horizon] = [numberInput(null, { optional: true }), numberInput(null, { optional: true })];
  const name = h("input");
  const choice = (label, ...options) => select(label, [["", "As the files say"], ...options], "");
  const decimal = choice("Decimal mark", ["point", "Point: 1,234.5"], ["comma", "Comma: 1.234,5"]);
  const directed = choice("Links run", ["true", "One way"], ["false", "Both ways"]);
  const lists = { map: hintInput(), ignore: h("input"), setting: hintInput() };
  const element = h(
    ".stack",
    field(
      "Cost per km",
      rate,
      "Optional. Of one unit: it makes lanes from coordinates, or prices distances.",
    ),
    field(
      SETTING_LABELS.horizon,
      horizon,
      "Optional. 12 where demand is monthly and fixed costs are yearly.",
    ),
    field("Name", name, "Optional, for tables. It heads the report."),
    h(
      "details",
      h("summary", "How to read the tables"),
      h(
        ".stack",
        h(".row", decimal.element, directed.element),
        field("Map columns or sheets", lists.map, "Such as: Opex=unit_cost; Sheet2=edges"),
        field("Ignore columns, sheets or cells", lists.ignore, "Such as: Toll; Results; Lanes!A7:C9"),
        field("Settings", lists.setting, "Such as: period=month; duplex=true"),
      ),
    ),
  );
  const query = () => {
    refuseFaults(element);
    return [
      ["cost_per_km", rate.value.trim() && String(rate.valueAsNumber)],
      ["setting", horizon.value.trim() && `horizon=${horizon.valueAsNumber}`],
      ["setting", name.value.trim() && `name=${name.value.trim()}`],
      ["decimal", decimal.input.value],
      ["directed", directed.input.value],
      ...Object.entries(lists).flatMap(([name, input]) =>
        input.value.split(";").map((each) => [name, each.trim()]),
      ),
    ].filter(([, value]) => value);
  };
  return { element, query };
}

export function withoutFlags(problem) {
  for (const fault of problem.doubts ? problem.faults : [])
    fault.detail = fault.detail.replace(FLAG_ADVICE, "");
  return problem;
}

/** A control for each doubt of a refusal. `retry` gets the answers as [name, value]. */
export function doubtForm(doubts, retry) {
  const controls = doubts
    .filter(({ hint, name }) => hint === "map" || name !== "cost_per_km") // that has a field of its own
    .map((doubt) => (doubt.hint === "map" ? mapControl : settingControl)(doubt));
  const answers = () => controls.map((control) => control.answer()).filter(Boolean);
  const button = h("button.button.primary", "Read again");
  return actionForm(
    ".stack",
    button,
    h(""),
    () => retry(answers()),
    controls.map((control) => control.element),
    h(".row", button),
  );
}

function mapControl({ name, choices }) {
  const options = [["", "Choose…"], [IGNORE, "Leave it out"], ...choices.map((each) => [each, each])];
  const { input, element } = select(name.replace("!", ": "), options, "");
  const answer = () => (input.value === IGNORE ? ["ignore", name] : ["map", `${name}=${input.value}`]);
  return { element, answer: () => input.value && answer() };
}

function settingControl({ name, choices }) {
  const label = SETTING_LABELS[name] ?? name;
  const options = [["", "Choose…"], ...choices.map((each) => [each, each])];
  const typed = hintInput();
  const { input, element } = choices.length
    ? select(label, options, "")
    : { input: typed, element: field(label, typed) };
  return { element, answer: () => input.value && ["setting", `${name}=${input.value}`] };
}
