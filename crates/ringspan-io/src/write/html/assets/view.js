// Which part of the plan is on the screen.

/** In pixels: kept free round what is fitted, and the most that one step of the plan may take. */
const PADDING = { x: 36, y: 60 };
const CLOSEST = 4;
/** A site's radius as a share of the usual gap between sites, and its limits in pixels. */
const RADIUS_SHARE = 0.17;
const RADII = [0.5, 5];
/** Nor is it under this share of each site's room on the screen. */
const ROOM_SHARE = 0.08;
/** Below this radius there is no room for outlines, dashes and marks. */
const DETAILED_RADIUS = 2;

const view = {
  width: 0,
  height: 0,
  /** A point lies at `offset + scale × point` on the screen. */
  scale: 1,
  offsetX: 0,
  offsetY: 0,
  /** The scale at which all is seen. */
  overview: 1,
  onChange() {},

  x(point) {
    return this.offsetX + this.scale * plan.x[point];
  },
  y(point) {
    return this.offsetY + this.scale * plan.y[point];
  },
  shows(point, margin = 12) {
    const x = this.x(point);
    const y = this.y(point);
    return x > -margin && y > -margin && x < this.width + margin && y < this.height + margin;
  },
  get radius() {
    const elbowRoom = Math.sqrt((this.width * this.height) / allPlaces.length);
    const least = Math.min(DETAILED_RADIUS, Math.max(RADII[0], ROOM_SHARE * elbowRoom));
    return Math.min(RADII[1], Math.max(least, RADIUS_SHARE * plan.spacing * this.scale));
  },
  get lineWidth() {
    return Math.max(0.5, 0.55 * this.radius);
  },

  /** A link's line on the screen, as x, y, x, y and so on. */
  line(link) {
    const line = lineOf(link);
    const part = (1.25 * this.lineWidth + 0.4) / plan.laneParts;
    const flat = [];
    for (let at = 0; at < line.length; at += 3) {
      flat.push(this.x(line[at]) + part * line[at + 1], this.y(line[at]) + part * line[at + 2]);
    }
    return flat;
  },
  through(points) {
    const flat = [];
    for (const point of points) flat.push(this.x(point), this.y(point));
    return flat;
  },

  pan(right, down) {
    this.offsetX += right;
    this.offsetY += down;
    this.onChange();
  },
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const scale = Math.min(CLOSEST, Math.max(this.overview / 8, this.scale * factor));
    const gain = scale / this.scale - 1;
    this.scale = scale;
    this.pan((this.offsetX - x) * gain, (this.offsetY - y) * gain);
  },
  resize(width, height) {
    const [right, down] = [(width - this.width) / 2, (height - this.height) / 2];
    Object.assign(this, { width, height });
    this.overview = this.scaleFor(...plan.extent);
    this.pan(right, down);
  },

  /** A lone point is shown with a few of its neighbours round it. */
  scaleFor(width, height) {
    const least = Math.min(8 * plan.spacing, Math.max(...plan.extent) || Infinity);
    const fitting = (span, side, padding) => Math.max(side - 2 * padding, side / 2, 1) / Math.max(span, least / 2);
    return Math.min(CLOSEST, fitting(width, this.width, PADDING.x), fitting(height, this.height, PADDING.y));
  },
  fit(left, top, right, bottom) {
    this.scale = this.scaleFor(right - left, bottom - top);
    this.offsetX = (this.width - this.scale * (left + right)) / 2;
    this.offsetY = (this.height - this.scale * (top + bottom)) / 2;
    this.onChange();
  },
  fitAll() {
    this.fit(0, 0, ...plan.extent);
  },
  fitPoints(points) {
    const most = (values, pick) => points.map((point) => values[point]).reduce((a, b) => pick(a, b));
    this.fit(most(plan.x, Math.min), most(plan.y, Math.min), most(plan.x, Math.max), most(plan.y, Math.max));
  },
};
