// The lists of instances and runs.
import { instanceAddress, runAddress } from "../address.js";
import { fill, h } from "../dom.js";
import { amount, moment, provenGap } from "../format.js";
import { hasRiskWeight, isActive, runName, standing } from "../runs.js";
import { badge, numberColumn, table, textColumn } from "./blocks.js";
import { actionButton } from "./controls.js";

const PAGE_SIZE = 20;
const REFRESH_SECONDS = 2;

export async function instanceList(api) {
  const size = (title) => numberColumn(title, (instance) => amount(instance.dimensions[title.toLowerCase()]));
  const columns = [
    textColumn("Name", (instance) =>
      h("a", { href: instanceAddress(instance.id) }, instance.name || "unnamed"),
    ),
    ...["Nodes", "Edges", "Commodities", "Scenarios"].map(size),
    numberColumn("Added", (instance) => moment(instance.created_at)),
  ];
  return pagedList(api, "instances", {}, async (items) => table("Instances", columns, items));
}

export async function runList(api, filter = {}) {
  const nameOf = instanceNames(api);
  return pagedList(api, "runs", filter, async (runs) => {
    const names = filter.instance_id ? null : await nameOf(runs);
    const columns = [
      textColumn("Run", (run) => h("a", { href: runAddress(run.id) }, runName(run))),
      textColumn("Status", (run) => badge(standing(run))),
      names && textColumn("Instance", (run) => names.get(run.instance_id)),
      numberColumn("Risk weight", (run) => amount(hasRiskWeight(run) ? run.options.risk_weight : null)),
      numberColumn("Objective", (run) => amount(run.progress.objective)),
      numberColumn("Gap", (run) => provenGap(run.progress.gap)),
      numberColumn("Created", (run) => moment(run.created_at)),
    ];
    return table("Runs", columns.filter(Boolean), runs);
  });
}

/** Gives a function that finds the names of runs' instances, asking for each only once. */
export function instanceNames(api) {
  const names = new Map();
  return async (runs) => {
    const missing = new Set(runs.map((run) => run.instance_id).filter((id) => !names.has(id)));
    await Promise.all([...missing].map(async (id) => names.set(id, (await api.get(`instances/${id}`)).name)));
    return names;
  };
}

/** The newest items, more on request, and fresh figures while any of them is a live run. */
async function pagedList(api, path, filter, render) {
  const [list, messages] = [h(""), h("")];
  const more = actionButton("Show more", messages, () => load((wanted += PAGE_SIZE)));
  let wanted = PAGE_SIZE;
  let items = [];

  async function load(count) {
    let [found, cursor] = [[], null];
    do {
      const page = await api.get(path, { ...filter, cursor, limit: Math.min(count - found.length, 500) });
      [found, cursor] = [found.concat(page.items), page.next];
    } while (cursor && found.length < count);
    items = found;
    more.hidden = !cursor;
    const content = items.length ? await render(items) : h("p.empty", `No ${path} yet.`);
    const { scrollTop = 0, scrollLeft = 0 } = list.firstChild ?? {};
    fill(list, content).firstChild.scrollTo(scrollLeft, scrollTop);
  }

  async function refresh() {
    while (items.some(isActive)) {
      await api.pause(REFRESH_SECONDS);
      if (!list.contains(document.activeElement)) await load(wanted);
    }
  }

  await load(wanted);
  refresh().catch((error) => api.signal.aborted || fill(messages, error.message));
  return h(".stack", list, more, messages);
}
