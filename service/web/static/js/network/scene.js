// The SVG elements of one picture of a network, and their places on the screen.
import { setAttributes, svg } from "../dom.js";
import { shortened } from "../format.js";
import { arrowPath, assignLanes, curveBetween, curvePath, distanceToCurve, linePath } from "./geometry.js";
import { placeLabels } from "./labels.js";
import { strokes } from "./styles.js";

const REACH_PIXELS = 9;

export class Scene {
  /** `picture.look(edge)` styles an edge, and `picture.marks` maps the nodes to stress to a note on each. */
  constructor(network, picture, withBackground) {
    const lanes = assignLanes(network.edges);
    const looks = network.edges.map((edge) => ({ edge, look: picture.look(edge), lane: lanes.get(edge) }));
    const faintCount = looks.filter(({ look }) => look.faint).length;
    const faintOpacity = Math.min(Math.max(60 / faintCount, 0.15), 0.9);
    const rank = ({ look }) => (look.faint ? 0 : 1 + (look.opacity ?? 1) + (look.onTop ? 1 : 0));
    this.edges = looks
      .filter(({ look }) => withBackground || !(look.faint || look.optional))
      .sort((a, b) => rank(a) - rank(b));
    for (const item of this.edges) {
      const { edge, look } = item;
      item.ways = look.ways ?? (network.directed ? [1] : []);
      item.paths = strokes(look);
      item.arrow = item.ways.length > 0 && svg("path.arrow", { style: { fill: look.colour } });
      const opacity = look.faint ? faintOpacity : look.opacity;
      // Opacity on a group would make the browser paint each edge to a layer of its own.
      const attributes = { "data-edge": edge.id, "stroke-opacity": opacity, "fill-opacity": opacity };
      item.element = svg(look.faint ? "g.faint" : "g", attributes, item.paths, item.arrow);
    }
    this.nodes = nodeItems(network, this.edges, picture.marks ?? new Map());
    this.elements = [
      svg(
        "g.edges",
        this.edges.map(({ element }) => element),
      ),
      svg(
        "g.nodes",
        this.nodes.map(({ circle }) => circle),
        this.nodes.map(({ label }) => label),
      ),
    ];
  }

  place(viewport) {
    const points = new Map(this.nodes.map(({ node }) => [node, viewport.toScreen(node)]));
    for (const item of this.edges) {
      item.curve = curveBetween(points.get(item.edge.source), points.get(item.edge.target), item.lane);
      const outline = (item.lane ? curvePath : linePath)(item.curve);
      item.paths.forEach((path) => path.setAttribute("d", outline));
      if (item.arrow)
        item.arrow.setAttribute(
          "d",
          item.ways.map((way) => arrowPath(item.curve, way, 3.6 + item.look.width)).join(""),
        );
    }
    for (const item of this.nodes) {
      Object.assign(item, {
        at: points.get(item.node),
        neighbours: item.linked.map((node) => points.get(node)),
      });
      setAttributes(item.circle, { cx: item.at.x, cy: item.at.y });
    }
    placeLabels(this.nodes, viewport).forEach((at, index) =>
      setAttributes(this.nodes[index].label, { display: !at && "none", ...at }),
    );
  }

  /** The node or else the edge under a point. Background edges give way to the others. */
  itemAt(point) {
    const nearest = (items, distance) => {
      let [found, least] = [null, REACH_PIXELS];
      for (const item of items) {
        const apart = distance(item);
        if (apart < least) [found, least] = [item, apart];
      }
      return found;
    };
    return (
      nearest(this.nodes, ({ at }) => Math.hypot(at.x - point.x, at.y - point.y)) ??
      nearest(this.edges, ({ curve, look }) => distanceToCurve(curve, point) + (look.faint ? 4 : 0))
    );
  }
}

/** The most important first, since labels are handed out in this order. */
function nodeItems({ nodes }, edges, marks) {
  const linked = new Map([...nodes.values()].map((node) => [node, []]));
  for (const { edge, look } of edges) {
    if (look.faint) continue;
    linked.get(edge.source).push(edge.target);
    linked.get(edge.target).push(edge.source);
  }
  const radius = nodes.size > 60 ? 3.5 : 5;
  const items = [...nodes.values()].map((node) => {
    const marked = marks.has(node.id);
    const kind = marked ? ".marked" : linked.get(node).length ? "" : ".idle";
    const text = shortened(node.id, 18) + (marks.get(node.id) ? ` (${marks.get(node.id)})` : "");
    const circle = svg(`circle${kind}`, { r: marked ? 7 : radius });
    return {
      node,
      marked,
      text,
      circle,
      linked: linked.get(node),
      label: svg(`text${kind}`, { "text-anchor": "middle" }, text),
    };
  });
  return items.sort((a, b) => b.marked - a.marked || b.linked.length - a.linked.length);
}
