// Messages: what was found, and what went wrong where.
import { Problem } from "../api.js";
import { h } from "../dom.js";

export const notice = (lead, ...rest) => h(".notice", h("strong", lead), " ", rest);
export const alertNotice = (lead, ...rest) =>
  h(".notice.alert", { role: "alert" }, h("strong", lead), " ", rest);
export const bullets = (items) =>
  h(
    "ul",
    items.map((item) => h("li", item)),
  );

export function problemNotice(error) {
  if (!(error instanceof Problem)) console.error(error); // a fault of the page itself
  if (!error.faults?.length) return alertNotice(error.message);
  const fault = ({ pointer, detail }) => [pointer && [h("code", pointer), ": "], detail];
  const lead =
    error.faults.length === 1 ? "One thing needs fixing" : `${error.faults.length} things need fixing`;
  return alertNotice(lead, bullets(error.faults.map(fault)));
}
