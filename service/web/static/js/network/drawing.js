// A card with a network that can be explored.
import { fill, h, setAttributes, svg } from "../dom.js";
import { listed } from "../format.js";
import { curvePath, pointOn } from "./geometry.js";
import { Scene } from "./scene.js";
import { endsText } from "./styles.js";
import { Viewport } from "./viewport.js";

const MOST_BACKGROUND_EDGES = 2000;
const HELP =
  "Drag or use the arrow keys to pan. Click and scroll, or press + and -, to zoom. N and P step through the edges.";

export class Drawing {
  #scene = null;
  #picture = null;
  #pointed = null;
  #frame = 0;

  constructor(network, signal, title, ...controls) {
    this.network = network;
    this.surface = svg("svg", { tabindex: 0, role: "application", "aria-label": `The network. ${HELP}` });
    this.halo = svg("path.halo");
    this.tip = h(".tip", { role: "status" });
    this.legend = h(".row.legend");
    this.viewport = new Viewport(this.surface, network.automatic, () => this.#moved());
    const checked = network.edges.length <= MOST_BACKGROUND_EDGES;
    this.background = h("input", { type: "checkbox", checked, onchange: () => this.show(this.#picture) });
    const frame = h(".network", this.surface, this.tip, this.#zoomButtons());
    const header = h(
      "header.row.spread",
      h("h2", title),
      h(".row", controls, h("label.inline", this.background, "Unbuilt")),
    );
    this.element = h("section.card", header, frame, this.legend);

    setAttributes(this.surface, {
      onpointermove: (event) => event.buttons || this.#pointAt(event),
      onclick: (event) => this.#pointAt(event),
      onpointerleave: (event) => event.pointerType === "mouse" && this.#point(null),
      onblur: () => this.#point(null),
      onkeydown: (event) => this.#step(event),
    });
    const observer = new ResizeObserver(([{ contentRect }]) => {
      Object.assign(this.viewport, { width: contentRect.width, height: contentRect.height });
      this.#scene?.place(this.viewport);
    });
    observer.observe(frame);
    signal.addEventListener("abort", () => observer.disconnect());
  }

  /** A picture has `look(edge)`, `facts(edge)` as [label, value] pairs, `legend`, and perhaps `marks`. */
  show(picture) {
    this.#picture = picture;
    this.viewport.cover([...this.network.nodes.values()]);
    this.#scene = new Scene(this.network, picture, this.background.checked);
    this.#scene.place(this.viewport);
    this.#point(null);
    fill(this.surface, this.halo, this.#scene.elements);
    fill(this.legend, picture.legend);
    return this.element;
  }

  #zoomButtons() {
    const button = (text, label, onclick) =>
      h("button.button", { type: "button", "aria-label": label, title: HELP, onclick }, text);
    return h(
      ".row.joined.zoom",
      button("+", "Zoom in", () => this.viewport.zoomBy(1.6)),
      button("−", "Zoom out", () => this.viewport.zoomBy(1 / 1.6)),
      button("Fit", "Fit the network", () => this.viewport.reset()),
    );
  }

  #moved() {
    this.#point(null);
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#scene?.place(this.viewport));
  }

  #pointAt(event) {
    const at = this.viewport.pointerAt(event);
    this.#point(this.#scene?.itemAt(at), at);
  }

  #step({ key, ctrlKey, metaKey }) {
    if (key === "Escape") this.#point(null);
    const way = { n: 1, p: -1 }[key.toLowerCase()];
    if (!way || ctrlKey || metaKey || !this.#scene?.edges.length) return;
    const edges = this.#scene.edges.toReversed();
    const item = edges.at((Math.max(edges.indexOf(this.#pointed), way > 0 ? -1 : 0) + way) % edges.length);
    this.#point(item, pointOn(item.curve, 0.5));
  }

  #point(item, at) {
    if (item !== this.#pointed) fill(this.tip, item && this.#describe(item));
    this.#pointed = item;
    setAttributes(this.halo, {
      d: item?.curve && curvePath(item.curve),
      "stroke-width": item?.look && item.look.width + 10,
    });
    if (!item) return;
    const beside = (position, size, room) => {
      const wanted = position + 14 + size > room ? position - 14 - size : position + 14;
      return `${Math.max(Math.min(wanted, room - size - 4), 4)}px`;
    };
    this.tip.style.left = beside(at.x, this.tip.offsetWidth, this.viewport.width);
    this.tip.style.top = beside(at.y, this.tip.offsetHeight, this.viewport.height);
  }

  #describe({ edge, node }) {
    const pairs = (facts) =>
      h(
        "dl",
        facts.filter(Boolean).map(([label, value]) => [h("dt", label), h("dd", value)]),
      );
    if (edge)
      return [
        h("strong", edge.id),
        h("p", endsText(edge, this.network.directed)),
        pairs(this.#picture.facts(edge)),
      ];
    const goods = (label, end) => {
      const names = this.network.commodities.filter((each) => each[end] === node.id).map(({ id }) => id);
      return names.length > 0 && [label, listed(names)];
    };
    return [h("strong", node.id), pairs([goods("Sends", "origin"), goods("Receives", "destination")])];
  }
}
