// A card with a network that can be explored.
import { fill, h, setAttributes, svg } from "../dom.js";
import { factList } from "../parts/blocks.js";
import { Backdrop } from "./backdrop.js";
import { curvePath, pointOn } from "./geometry.js";
import { nodeFacts } from "./marks.js";
import { Scene } from "./scene.js";
import { assetFacts, endsText } from "./styles.js";
import { Viewport } from "./viewport.js";

const MOST_EDGES_SHOWN_UNUSED = 150;
const SETTLE_MS = 140;
const HELP =
  "Drag or use the arrow keys to pan. Click and scroll, or press + and -, to zoom. N and P step through the sites and edges, and Enter picks one.";

export class Drawing {
  /** If set, it gives the controls for a picked node or edge. It takes that, and a function that closes them. */
  editor = null;
  #scene = null;
  #picture = null;
  #pointed = null;
  #placed = null; // two points as the scene last placed them
  #frame = 0;
  #settling = 0;

  constructor(network, signal, title, ...controls) {
    this.network = network;
    this.backdrop = new Backdrop(network.land);
    this.shapes = svg("svg");
    this.layers = h(".layers", this.backdrop.element, this.shapes);
    this.surface = h(
      ".surface",
      { tabindex: 0, role: "application", "aria-label": `The network. ${HELP}` },
      this.layers,
    );
    this.halo = svg("path.halo");
    this.tip = h(".tip", { role: "status" });
    this.popover = h(".editor", {
      role: "dialog",
      "aria-label": "What if",
      onkeydown: ({ key }) => key === "Escape" && this.#close(true),
      oninput: () => this.#keepEditorInside(), // a message under a field makes it taller
    });
    this.legend = h(".row.legend");
    this.viewport = new Viewport(this.surface, network.automatic, () => this.#moved());
    const checked = !network.hasLanes && network.edges.length <= MOST_EDGES_SHOWN_UNUSED;
    this.background = h("input", { type: "checkbox", checked, onchange: () => this.show(this.#picture) });
    this.backgroundName = h("span", "Unused");
    const frame = h(".network", this.surface, this.tip, this.#zoomButtons(), this.popover);
    const header = h(
      "header.row.spread",
      h("h2", title),
      h(".row", controls, h("label.inline", this.background, this.backgroundName)),
    );
    this.element = h("section.card", header, frame, this.legend);

    setAttributes(this.surface, {
      onpointermove: (event) => event.buttons || this.#pointAt(event),
      onclick: (event) => this.viewport.wasDragged || this.#click(event),
      onpointerleave: (event) => event.pointerType === "mouse" && this.#point(null),
      onblur: () => this.#point(null),
      onkeydown: (event) => this.#step(event),
    });
    const observer = new ResizeObserver(([{ contentRect }]) => {
      Object.assign(this.viewport, { width: contentRect.width, height: contentRect.height });
      this.#place();
    });
    observer.observe(frame);
    signal.addEventListener("abort", () => observer.disconnect());
  }

  /** A picture has `look(edge)` and `legend`, and may have `mark(node)` and `facts(asset)` as [label, value] pairs. */
  show(picture) {
    this.#picture = picture;
    this.viewport.cover([...this.network.nodes.values()]);
    this.#scene = new Scene(this.network, picture, this.background.checked);
    this.#place();
    this.#point(null);
    fill(this.shapes, this.halo, this.#scene.elements);
    fill(this.legend, picture.legend, this.background.checked && picture.backgroundLegend);
    return this.element;
  }

  /** Opens the editor for a node or an edge, beside a point or else beside the thing itself. */
  pick(asset, at = this.#scene.points.get(asset.source ?? asset)) {
    const close = h(
      "button.button.link",
      { type: "button", "aria-label": "Dismiss", onclick: () => this.#close(true) },
      "✕",
    );
    const [name, ...facts] = this.#describe(asset);
    fill(
      this.popover,
      h(".row.spread", name, close),
      facts,
      this.editor(asset, () => this.#close(true)),
    );
    this.#point(null);
    this.#putBeside(this.popover, at);
    close.focus();
  }

  #keepEditorInside() {
    const { style, offsetTop, offsetHeight } = this.popover;
    style.top = `${Math.min(offsetTop, this.viewport.height - offsetHeight - 4)}px`;
  }

  #close(refocus) {
    fill(this.popover);
    if (refocus) this.surface.focus({ preventScroll: true });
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

  #probes() {
    return [0, 1].map((x) =>
      this.viewport.toScreen({ x: this.viewport.across.middle + x, y: this.viewport.down.middle }),
    );
  }

  #place() {
    if (!this.#scene || !this.viewport.width) return;
    this.#scene.place(this.viewport);
    this.backdrop.paint(this.viewport, this.#scene.crowd, this.#scene.points);
    this.#placed = this.#probes();
    this.layers.style.transform = "";
  }

  /** A heavy scene is slid and stretched as a whole, and drawn anew once the gesture pauses. */
  #moved() {
    this.#point(null);
    this.#close();
    cancelAnimationFrame(this.#frame);
    clearTimeout(this.#settling);
    if (!this.#scene?.isHeavy || !this.#placed)
      return void (this.#frame = requestAnimationFrame(() => this.#place()));
    const [[was, wasNext], [now, nowNext]] = [this.#placed, this.#probes()];
    const scale = (nowNext.x - now.x) / (wasNext.x - was.x);
    this.layers.style.transform = `translate(${now.x - scale * was.x}px, ${now.y - scale * was.y}px) scale(${scale})`;
    this.#settling = setTimeout(() => this.#place(), SETTLE_MS);
  }

  #pointAt(event) {
    const at = this.viewport.pointerAt(event);
    const isSettled = this.#placed && !this.layers.style.transform;
    this.#point(isSettled && !this.popover.firstChild ? this.#scene.itemAt(at) : null, at);
  }

  #click(event) {
    this.#close();
    this.#pointAt(event);
    if (this.#pointed && this.editor)
      this.pick(this.#pointed.edge ?? this.#pointed.node, this.viewport.pointerAt(event));
  }

  #step(event) {
    const { key, ctrlKey, metaKey } = event;
    if (key === "Escape") this.#point(null);
    if (key === "Enter" && this.#pointed && this.editor) {
      event.preventDefault(); // or it would press the button that takes the focus
      this.pick(this.#pointed.edge ?? this.#pointed.node);
    }
    const way = { n: 1, p: -1 }[key.toLowerCase()];
    if (!way || ctrlKey || metaKey || !this.#placed) return;
    const items = [...this.#scene.nodes.filter(({ node }) => node.isSite), ...this.#scene.edges.toReversed()];
    const item = items.at((Math.max(items.indexOf(this.#pointed), way > 0 ? -1 : 0) + way) % items.length);
    if (item) this.#point(item, item.at ?? pointOn(item.curve, 0.5));
  }

  #point(item, at) {
    if (item !== this.#pointed) fill(this.tip, item && this.#describe(item.edge ?? item.node));
    this.#pointed = item;
    this.surface.classList.toggle("picking", Boolean(item && this.editor));
    setAttributes(this.halo, {
      d: item?.curve && curvePath(item.curve),
      "stroke-width": item?.look && item.look.width + 10,
    });
    if (item) this.#putBeside(this.tip, at);
  }

  #putBeside(element, at) {
    const beside = (position, size, room) => {
      const wanted = position + 14 + size > room ? position - 14 - size : position + 14;
      return `${Math.max(Math.min(wanted, room - size - 4), 4)}px`;
    };
    element.style.left = beside(at.x, element.offsetWidth, this.viewport.width);
    element.style.top = beside(at.y, element.offsetHeight, this.viewport.height);
  }

  #describe(asset) {
    const { network } = this;
    const isEdge = asset.kind === "edges";
    const given = isEdge ? assetFacts(asset, network.units) : nodeFacts(asset, network);
    const found = (this.#picture.facts?.(asset) ?? []).filter(Boolean);
    const rest = given.filter((fact) => fact && !found.some(([label]) => label === fact[0]));
    return [
      h("strong", asset.id),
      isEdge && h("p", endsText(asset, network.directed)),
      factList([...found, ...rest]),
    ];
  }
}
