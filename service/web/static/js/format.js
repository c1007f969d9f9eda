// Figures and names as people read them. Reports and printouts round alike, in `solver/wording.py`.

const NONE = "–";
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const SMALL = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const EXACT = new Intl.NumberFormat("en", { maximumSignificantDigits: 14 });
const [TENTHS, HUNDREDTHS] = [1, 2].map(
  (digits) => new Intl.NumberFormat("en", { maximumFractionDigits: digits, signDisplay: "negative" }),
);
const MOMENT = new Intl.DateTimeFormat("en-GB", {
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
});

export function amount(value) {
  if (value == null) return NONE;
  return (Math.abs(value) >= 1000 ? WHOLE : SMALL)
    .format(Math.abs(value) < 1e-9 ? 0 : value)
    .replace("-", "−");
}

/** With every digit, for what was typed or is there to be typed. */
export const exact = (value) => (value == null ? NONE : EXACT.format(value));

export const withUnit = (value, unit) => (unit && value != null ? `${amount(value)} ${unit}` : amount(value));
export const unitLabel = (label, unit) => (unit ? `${label} (${unit})` : label);
export const signed = (value) => (value >= 1e-9 ? "+" : "") + amount(value);

/** Only all of it is 100%, and only none of it 0%. */
export function percent(share) {
  if (share == null) return NONE;
  if (share > 1e-9 && share < 1e-4) return "<0.01%";
  if (share > 1 - 1e-4 && share < 1 - 1e-9) return ">99.99%";
  const isFine = Math.abs(share) < 0.01 || (share > 0.99 && share < 1);
  return `${(isFine ? HUNDREDTHS : TENTHS).format(100 * share)}%`.replace("-", "−");
}

/** No cost is negative, so a bound of 0, which is a gap of 100%, proves nothing. */
export const isProof = (gap) => gap != null && gap < 1;

/** Rounded up, since a proof must not be overstated. */
export function provenGap(gap) {
  return isProof(gap) ? `${Math.max(Math.ceil(gap * 1e4 - 1e-5), 0) / 100}%` : NONE;
}

export const seconds = (value) => `${amount(Number(value.toFixed(1)))} s`;
export const moment = (iso) => MOMENT.format(new Date(iso));
export const shortId = (id) => id.slice(-6);
export const counted = (count, one, many = `${one}s`) => `${amount(count)} ${count === 1 ? one : many}`;

export function shortened(name, most) {
  const characters = [...name];
  return characters.length > most ? `${characters.slice(0, most - 1).join("")}…` : name;
}

export function listed(names, most = 5) {
  const rest = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).join(", ") + rest;
}

export function dimensions({ nodes, edges, commodities, scenarios }) {
  const goods = counted(commodities, "commodity", "commodities");
  return [counted(nodes, "node"), counted(edges, "edge"), goods, counted(scenarios, "scenario")].join(" · ");
}
