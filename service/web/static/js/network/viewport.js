// Pan and zoom, by mouse, touch and keyboard.

const MARGIN = { x: 44, y: 38 }; // room for labels
const LIFT = 12; // keeps nodes clear of the buttons at the bottom
const CLICK_PIXELS = 5;
const MOST_ZOOM = 200;
const PAN_KEYS = { ArrowLeft: [50, 0], ArrowRight: [-50, 0], ArrowUp: [0, 50], ArrowDown: [0, -50] };

export class Viewport {
  #zoom = 1;
  #shift = { x: 0, y: 0 }; // in pixels, from the centre
  #pointers = new Map();
  #travel = 0; // since the last press

  /** With `stretch`, the axes may be scaled apart to fill the frame. */
  constructor(surface, stretch, onChange) {
    Object.assign(this, { surface, stretch, onChange, width: 0, height: 0 });
    surface.addEventListener("wheel", (event) => this.#wheel(event), { passive: false });
    surface.addEventListener("keydown", (event) => this.#key(event));
    surface.addEventListener("dblclick", (event) => this.zoomBy(2, this.pointerAt(event)));
    surface.addEventListener("pointermove", (event) => this.#drag(event));
    surface.addEventListener("pointerdown", (event) => {
      this.#travel = 0;
      surface.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, this.pointerAt(event));
    });
    surface.addEventListener("lostpointercapture", (event) => this.#pointers.delete(event.pointerId));
  }

  get wasDragged() {
    return this.#travel > CLICK_PIXELS;
  }

  /** Takes the nodes' extent as what fills the frame when it is not zoomed. */
  cover(nodes) {
    [this.across, this.down] = ["x", "y"].map((axis) => {
      const values = nodes.map((node) => node[axis]).sort((a, b) => a - b);
      return { middle: (values[0] + values.at(-1)) / 2, span: values.at(-1) - values[0] || 1e-12 };
    });
  }

  toScreen({ x, y }) {
    const fits = [
      (this.width - 2 * Math.min(MARGIN.x, this.width / 16)) / this.across.span,
      (this.height - 2 * MARGIN.y) / this.down.span,
    ];
    const [scaleX, scaleY] = fits.map(
      (fit) => this.#zoom * Math.min(fit, Math.min(...fits) * (this.stretch ? 1.8 : 1)),
    );
    return {
      x: this.width / 2 + this.#shift.x + (x - this.across.middle) * scaleX,
      y: this.height / 2 - LIFT + this.#shift.y + (y - this.down.middle) * scaleY,
    };
  }

  pointerAt({ clientX, clientY }) {
    const { left, top } = this.surface.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  contains({ x, y }) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  zoomBy(factor, about = { x: this.width / 2, y: this.height / 2 }) {
    const change = Math.min(Math.max(this.#zoom * factor, 0.5), MOST_ZOOM) / this.#zoom;
    this.#zoom *= change;
    this.panBy(
      (about.x - this.width / 2 - this.#shift.x) * (1 - change),
      (about.y - this.height / 2 + LIFT - this.#shift.y) * (1 - change),
    );
  }

  panBy(dx, dy) {
    this.#shift = { x: this.#shift.x + dx, y: this.#shift.y + dy };
    this.surface.classList.toggle("zoomed", this.#zoom > 1); // until then, a finger scrolls the page
    this.onChange();
  }

  reset() {
    this.#zoom = 1;
    this.panBy(-this.#shift.x, -this.#shift.y);
  }

  #wheel(event) {
    // Someone scrolling past the drawing does not mean to zoom it.
    if (!event.ctrlKey && !event.metaKey && document.activeElement !== this.surface) return;
    event.preventDefault();
    this.zoomBy(Math.exp(-Math.min(Math.max(event.deltaY, -30), 30) / 120), this.pointerAt(event));
  }

  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in PAN_KEYS) this.panBy(...PAN_KEYS[event.key]);
    else if (event.key === "+" || event.key === "=") this.zoomBy(1.4);
    else if (event.key === "-") this.zoomBy(1 / 1.4);
    else if (event.key === "0") this.reset();
    else return;
    event.preventDefault();
  }

  #drag(event) {
    const before = this.#pointers.get(event.pointerId);
    if (!before) return;
    const now = this.pointerAt(event);
    this.#travel += Math.hypot(now.x - before.x, now.y - before.y);
    const [, other] = [...this.#pointers].find(([id]) => id !== event.pointerId) ?? [];
    this.#pointers.set(event.pointerId, now);
    const reach = (point) => Math.hypot(point.x - other.x, point.y - other.y) || 1;
    if (other) this.zoomBy(reach(now) / reach(before), other);
    else if (this.wasDragged) this.panBy(now.x - before.x, now.y - before.y);
  }
}
