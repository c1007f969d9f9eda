// The SVG elements of one picture of a network, and their places on the screen.
import { setAttributes, svg } from "../dom.js";
import { shortened } from "../format.js";
import {
  arrowPath,
  assignLanes,
  curveBetween,
  curvePath,
  distanceToCurve,
  distanceToSegment,
  linePath,
} from "./geometry.js";
import { placeLabels } from "./labels.js";
import { plainMarks, shapes } from "./marks.js";
import { strokes } from "./styles.js";

const REACH_PIXELS = 9;
const MOST_BACKGROUND_ELEMENTS = 400;
const MOST_ARROWS = 400;
const MOST_ITEMS_TO_REDRAW_LIVE = 500;
const RANKS = { site: 3, crossed: 3, supply: 2, dot: 1, unused: 0 };

export class Scene {
  /** `picture.look(edge)` styles an edge, and `picture.mark(node)` may style a node. */
  constructor(network, picture, withBackground) {
    const looks = network.edges.map((edge) => ({ edge, look: picture.look(edge) }));
    const isBackground = ({ look }) => look.faint || look.optional;
    const background = withBackground ? looks.filter(isBackground) : [];
    const isCrowded = background.length > MOST_BACKGROUND_ELEMENTS;
    /** The edges that the backdrop paints. */
    this.crowd = isCrowded ? background.map(({ edge }) => edge) : [];
    const rank = ({ look }) => (look.faint ? 0 : 1 + (look.opacity ?? 1) + (look.onTop ? 1 : 0));
    this.edges = looks
      .filter((item) => !isBackground(item) || (withBackground && !isCrowded))
      .sort((a, b) => rank(a) - rank(b));
    const lanes = assignLanes(this.edges.map(({ edge }) => edge));
    const faintOpacity = Math.min(Math.max(60 / background.length, 0.3), 0.9);
    const hasArrows = network.directed && !network.hasSources && this.edges.length <= MOST_ARROWS;
    for (const item of this.edges) {
      const { edge, look } = item;
      item.lane = lanes.get(edge);
      item.ways = look.ways ?? (hasArrows ? [1] : []);
      item.paths = strokes(look);
      item.arrow = item.ways.length > 0 && svg("path.arrow", { style: { fill: look.colour } });
      const opacity = look.faint ? faintOpacity : look.opacity;
      // Opacity on a group would make the browser paint each edge to a layer of its own.
      const attributes = { "data-edge": edge.id, "stroke-opacity": opacity, "fill-opacity": opacity };
      item.element = svg(look.faint ? "g.faint" : "g", attributes, item.paths, item.arrow);
    }
    this.nodes = nodeItems(network, this.edges, picture);
    this.isHeavy = isCrowded || this.nodes.length + this.edges.length > MOST_ITEMS_TO_REDRAW_LIVE;
    const layer = (name, items, part) =>
      svg(
        `g.${name}`,
        items.map((item) => item[part]),
      );
    this.elements = [
      layer("edges", this.edges, "element"),
      layer("nodes", this.nodes.toReversed(), "element"),
      (this.labels = svg("g.labels")),
    ];
  }

  place(viewport) {
    const points = (this.points = new Map(this.nodes.map(({ node }) => [node, viewport.toScreen(node)])));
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
      item.element.setAttribute("transform", `translate(${item.at.x.toFixed(1)} ${item.at.y.toFixed(1)})`);
    }
    const label = ([{ text, style }, at]) => svg(`text${style}`, at, text);
    this.labels.replaceChildren(...[...placeLabels(this.nodes, viewport)].map(label));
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
    const ends = ({ source, target }) => [this.points.get(source), this.points.get(target)];
    const inCrowd = () => {
      const edge = nearest(this.crowd, (each) => distanceToSegment(...ends(each), point) + 4);
      return edge && { edge, look: { width: 1 }, curve: curveBetween(...ends(edge), 0) };
    };
    return (
      nearest(this.nodes, ({ at, radius }) => Math.hypot(at.x - point.x, at.y - point.y) - radius / 2) ??
      nearest(this.edges, ({ curve, look }) => distanceToCurve(curve, point) + (look.faint ? 4 : 0)) ??
      inCrowd()
    );
  }
}

/** The most important first, since labels are handed out in this order. */
function nodeItems(network, edges, picture) {
  const linked = new Map([...network.nodes.values()].map((node) => [node, []]));
  for (const { edge, look } of edges) {
    if (look.faint) continue;
    linked.get(edge.source).push(edge.target);
    linked.get(edge.target).push(edge.source);
  }
  const plain = plainMarks(network);
  const items = [...network.nodes.values()].map((node) => {
    const mark = picture.mark?.(node) || plain(node);
    const rank = mark.isStressed ? 4 : RANKS[mark.shape];
    const isIdle = !network.hasSources && !linked.get(node).length && rank < 2;
    const style =
      rank === 4
        ? ".marked"
        : rank > 1
          ? ".major"
          : isIdle || !rank
            ? ".idle"
            : network.hasSources
              ? ".minor"
              : "";
    return {
      node,
      rank,
      style,
      isMinor: rank < 2,
      radius: mark.radius,
      text: shortened(node.id, 18) + (mark.note ? ` (${shortened(mark.note, 14)})` : ""),
      element: svg(`g.${mark.shape}${isIdle ? ".idle" : ""}`, { "data-node": node.id }, shapes(mark)),
      linked: linked.get(node),
    };
  });
  return items.sort((a, b) => b.rank - a.rank || b.radius - a.radius || b.linked.length - a.linked.length);
}
