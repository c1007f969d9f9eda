// An instance as the drawing needs it: nodes with places, and edges that know their ends.

const isOnEarth = ({ automatic, nodes }) =>
  !automatic && nodes.every(({ x, y }) => Math.abs(x) <= 180 && Math.abs(y) <= 90);

export async function loadNetwork(api, instanceId) {
  const path = `instances/${instanceId}`;
  const [summary, source, layout] = await Promise.all(
    ["", "/document", "/layout"].map((part) => api.get(path + part)),
  );
  const squeeze = isOnEarth(layout) ? eastWestScale(layout) : 1;
  const nodes = new Map(layout.nodes.map(({ id, x, y }) => [id, { id, x: x * squeeze, y: -y }]));
  const edges = source.edges.map((edge) => ({
    id: String(edge.id),
    source: nodes.get(String(edge.source)),
    target: nodes.get(String(edge.target)),
    capacity: edge.capacity ?? null,
    fixedCost: edge.fixed_cost,
    status: edge.status ?? "candidate",
  }));
  source.scenarios?.forEach((scenario) => noteCapacities(edges, scenario));
  const commodities = source.commodities.map(({ id, origin, destination }) => ({
    id: String(id),
    origin: String(origin),
    destination: String(destination),
  }));
  const { directed } = summary;
  return {
    summary,
    directed,
    automatic: layout.automatic,
    isOnEarth: isOnEarth(layout),
    nodes,
    edges,
    commodities,
  };
}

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
  return { ...base, nodes, edges: [...new Map([...first.edges, ...second.edges].map(moved)).values()] };
}

/** Degrees of longitude are shorter than those of latitude, away from the equator. */
function eastWestScale({ nodes }) {
  const latitude = nodes.reduce((sum, { y }) => sum + y, 0) / nodes.length;
  return Math.max(Math.cos((latitude * Math.PI) / 180), 0.4);
}

/** Keeps each edge's largest capacity in any scenario, for edges that give none of their own. */
function noteCapacities(edges, { capacity }) {
  if (!capacity) return;
  edges.forEach((edge, index) => {
    const given = Array.isArray(capacity)
      ? capacity[index]
      : Object.hasOwn(capacity, edge.id)
        ? capacity[edge.id]
        : undefined;
    if (given === undefined || given === edge.capacity) return;
    edge.varies = true;
    if (given !== null) edge.peak = Math.max(edge.peak ?? 0, given);
  });
}
