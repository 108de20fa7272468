// Holds what is chosen and what has failed, and keeps the map, the status and the table in step.

/** A network that takes longer than this many milliseconds to draw moves as a picture... */
const SLOW_DRAWING = 25;
/** ...and is drawn anew once the view has rested this long. */
const REST = 150;

const state = { failure: null, group: null, place: null, hovered: null };
const [networkCanvas, marksCanvas, surface] = ["network", "marks", "surface"].map(byId);

/** The view that the picture was last drawn for, and how long that took. */
let painted = null;
let restTimer = 0;
/** What the next frame must bring up to date: "view", "marks" or "hover". */
const stale = new Set();

function clearedPen(canvas) {
  const [width, height] = [view.width, view.height].map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, view.width, view.height);
  return pen;
}

function paintAll() {
  const started = performance.now();
  drawNetwork(clearedPen(networkCanvas));
  drawMarks(clearedPen(marksCanvas), state);
  byId("picture").style.transform = "";
  painted = { scale: view.scale, x: view.offsetX, y: view.offsetY, took: performance.now() - started };
}

function movePicture() {
  const gain = view.scale / painted.scale;
  const [x, y] = [view.offsetX - gain * painted.x, view.offsetY - gain * painted.y];
  byId("picture").style.transform = `translate(${x}px, ${y}px) scale(${gain})`;
  restTimer = setTimeout(paintAll, REST);
}

function paint() {
  if (stale.has("view")) {
    clearTimeout(restTimer);
    if (painted?.took > SLOW_DRAWING) movePicture();
    else paintAll();
    drawScale();
    drawTiles();
  } else if (stale.has("marks") && painted && !byId("picture").style.transform) {
    const started = performance.now();
    drawMarks(clearedPen(marksCanvas), state);
    painted.took = Math.max(painted.took, performance.now() - started);
  }
  drawHovered(clearedPen(surface), state.hovered);
  stale.clear();
}

function refresh(part) {
  if (stale.size === 0) requestAnimationFrame(paint);
  stale.add(part);
}

function setHovered(thing) {
  if (isSame(thing, state.hovered)) return;
  state.hovered = thing;
  refresh("hover");
}

/** Replaces what is chosen and what has failed. */
function choose({ failure = null, group = null, place = null }) {
  Object.assign(state, { failure, group, place });
  showStatus(state, { goTo: goToSite, fail: (thing) => toggleFailure(thing, false), clear: () => choose({}) });
  const hit = new Set(failure?.down.map((link) => groupOfLink[link]));
  markRow(hit.size === 1 ? [...hit][0] : group);
  refresh("marks");
}

function goToSite(place) {
  choose({ failure: state.failure, place });
  view.fitPoints([place]);
}

function toggleFailure(thing, keepsOthers) {
  const before = state.failure?.things ?? [];
  const others = before.filter((other) => !isSame(other, thing));
  const things = [...(keepsOthers ? others : []), ...(others.length === before.length ? [thing] : [])];
  choose(things.length ? { failure: fail(things) } : {});
}

const markRow = buildGroupTable({
  choose(group) {
    if (group === state.group && state.place === null) return choose({});
    choose({ group });
    view.fitPoints([...sitesOf(group), ...groups.outline[group], ...linksOf(group).filter((it) => links.lines[it]).flatMap(pointsOf)]);
    byId("map").scrollIntoView({ block: "nearest" });
  },
  hover: (group) => setHovered(group === null ? null : { kind: "group", index: group }),
});

watchSearch((place) => {
  choose({ place, group: places.group[place] < 0 ? null : places.group[place] });
  view.fitPoints([place]);
  surface.focus({ preventScroll: true });
});

watchGestures(surface, {
  hover(spot) {
    const thing = spot && pickOrMark(spot, MOUSE_REACH);
    surface.classList.toggle("pointing", Boolean(thing));
    showTip(thing ?? (spot && obstacleAt(spot)), spot);
    setHovered(thing);
  },
  tap(spot, event) {
    const reach = event.pointerType === "touch" ? FINGER_REACH : MOUSE_REACH;
    const thing = pickFailure(spot, reach, state.failure?.things ?? []);
    showTip(null);
    setHovered(null);
    if (thing) toggleFailure(thing, event.shiftKey);
    else if (!event.shiftKey) choose({});
  },
});

addEventListener("keydown", ({ key }) => key === "Escape" && choose({}));
byId("zoom-in").onclick = () => view.zoom(2);
byId("zoom-out").onclick = () => view.zoom(0.5);
byId("zoom-all").onclick = () => view.fitAll();

view.onChange = () => {
  showTip(null);
  refresh("view");
};
new ResizeObserver(([{ contentRect }]) => {
  const showedAll = view.width === 0 || view.scale === view.overview;
  painted = null;
  view.resize(contentRect.width, contentRect.height);
  if (showedAll) view.fitAll();
}).observe(byId("map"));
choose({});
