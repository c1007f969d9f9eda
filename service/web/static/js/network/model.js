// An instance as the page needs it: nodes with places, and edges that know their ends.

export async function loadNetwork(api, instanceId) {
  const path = `instances/${instanceId}`;
  const [summary, source, layout] = await Promise.all([
    api.get(path),
    api.get(`${path}/document`),
    api.get(`${path}/layout`, { land: true }),
  ]);
  const squeeze = layout.land ? eastWestScale(layout) : 1;
  const nodes = new Map(
    layout.nodes.map(({ id, x, y }, index) => [
      id,
      { ...nodeOf(source.nodes[index]), id, x: x * squeeze, y: -y },
    ]),
  );
  const edges = source.edges.map((edge) =>
    Object.assign(assetOf("edges", edge, "candidate"), {
      source: nodes.get(String(edge.source)),
      target: nodes.get(String(edge.target)),
    }),
  );
  source.scenarios?.forEach((scenario) => noteCapacities(edges, scenario));
  const commodities = source.commodities.map((each, index) => ({
    id: String(each.id),
    origin: each.origin == null ? null : String(each.origin),
    destination: String(each.destination),
    demand: meanDemand(each, index, source.scenarios),
  }));
  for (const commodity of commodities) {
    const node = nodes.get(commodity.destination);
    node.wants.push(commodity.id);
    node.demand += commodity.demand;
    nodes.get(commodity.origin)?.sends.push(commodity.id);
  }
  for (const supply of source.supplies ?? []) nodes.get(String(supply.node)).supplies.push(supply);
  const sites = [...nodes.values()].filter((node) => node.isSite);
  return {
    summary,
    source,
    directed: summary.directed,
    automatic: layout.automatic,
    hasDegrees:
      !layout.automatic && layout.nodes.every(({ x, y }) => Math.abs(x) <= 180 && Math.abs(y) <= 90),
    land: layout.land?.map((ring) => ring.map((value, index) => value * (index % 2 ? -1 : squeeze))),
    units: source.units ?? {},
    nodes,
    edges,
    edgesById: new Map(edges.map((edge) => [edge.id, edge])),
    sites,
    commodities,
    rules: source.rules ?? [],
    /** Whether demand is served from a choice of places, so that each customer has a source. */
    hasSources: sites.length > 0 || source.supplies?.length > 0,
    hasLanes: edges.some((edge) => edge.status === "available" && !edge.modules.length),
  };
}

/** What edges and nodes have in common. `capacity` is without any modules, and null if unlimited. */
function assetOf(kind, record, usualStatus) {
  const modules = (record.modules ?? []).map((module) => ({ ...module, id: String(module.id) }));
  return {
    kind,
    id: String(record.id),
    status: record.status ?? usualStatus,
    capacity: record.capacity ?? (modules.length ? 0 : null),
    fixedCost: record.fixed_cost ?? 0,
    closingCost: record.closing_cost ?? 0,
    modules,
    record,
  };
}

function nodeOf(entry) {
  const record = typeof entry === "object" ? entry : { id: entry };
  const asset = assetOf("nodes", record, record.fixed_cost == null ? "available" : "candidate");
  return { ...asset, isSite: asset.status !== "available", supplies: [], sends: [], wants: [], demand: 0 };
}

/** The three parts of a design, from any document that has them under a prefix. */
export const designOf = (document, prefix = "") => ({
  design: document[`${prefix}design`],
  sites: document[`${prefix}sites`] ?? [],
  modules: document[`${prefix}modules`] ?? { edges: {}, nodes: {} },
});

/** A design's modules on an asset, as {module: count}. */
export const modulesOn = ({ modules }, { kind, id }) => own(modules?.[kind], id) ?? {};

export const own = (object, key) => (object && Object.hasOwn(object, key) ? object[key] : undefined);

/** Automatic places suit all the edges, which in a dense network leaves a design in a tangle. */
export const isTangled = ({ automatic, nodes, edges }) => automatic && edges.length > 2 * nodes.size;

/** Moves the nodes to where they suit a run's design. */
export async function untangle(api, network, run) {
  const layout = await api.get(`instances/${run.instance_id}/layout`, { run_id: run.id });
  for (const { id, x, y } of layout.nodes) Object.assign(network.nodes.get(id), { x, y: -y });
}

/** The edges of both networks, for showing one against the other. The second decides where nodes lie. */
export function mergeNetworks(first, second) {
  const coversAll = (network, other) => [...other.nodes.keys()].every((id) => network.nodes.has(id));
  const [base, other] =
    coversAll(second, first) || !coversAll(first, second) ? [second, first] : [first, second];
  const nodes = new Map([...other.nodes, ...base.nodes]);
  const moved = (edge) => [
    edge.id,
    { ...edge, source: nodes.get(edge.source.id), target: nodes.get(edge.target.id) },
  ];
  const edgesById = new Map([...first.edges, ...second.edges].map(moved));
  return { ...base, nodes, edgesById, edges: [...edgesById.values()] };
}

/** Degrees of longitude are shorter than those of latitude, away from the equator. */
function eastWestScale({ nodes }) {
  const latitude = nodes.reduce((sum, { y }) => sum + y, 0) / nodes.length;
  return Math.max(Math.cos((latitude * Math.PI) / 180), 0.4);
}

/** A scenario gives its values as a full list, or by id. */
const override = (values, id, index) => (Array.isArray(values) ? values[index] : own(values, id));

function meanDemand({ id, demand }, index, scenarios) {
  let [sum, weights] = [0, 0];
  for (const scenario of scenarios?.length ? scenarios : [{}]) {
    const weight = scenario.probability ?? 1;
    sum += weight * (override(scenario.demand, id, index) ?? demand);
    weights += weight;
  }
  return sum / weights;
}

/** Keeps each edge's largest capacity in any scenario, for edges that give none of their own. */
function noteCapacities(edges, { capacity }) {
  if (!capacity) return;
  edges.forEach((edge, index) => {
    const given = override(capacity, edge.id, index);
    if (given === undefined || given === edge.capacity) return;
    edge.varies = true;
    if (given !== null) edge.peak = Math.max(edge.peak ?? 0, given);
  });
}
