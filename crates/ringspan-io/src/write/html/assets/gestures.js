// Turns mouse, touch and keys into moves of the view, hovers and taps.

/** A press that moves less than this many pixels is a tap. */
const TAP_SLOP = 6;
const KEY_STEP = 80;

/** `hover` gets a spot or null, and `tap` a spot and its event. A spot is `{ x, y }`. */
function watchGestures(surface, { hover, tap }) {
  const pointers = new Map();
  let travelled = 0;

  const spotOf = (event) => {
    const box = surface.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  };
  const grip = () => {
    const [a, b = a] = pointers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, span: Math.hypot(a.x - b.x, a.y - b.y) };
  };

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, spotOf(event));
    travelled = pointers.size > 1 ? Infinity : 0;
  });
  surface.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return hover(spotOf(event));
    const before = grip();
    pointers.set(event.pointerId, spotOf(event));
    const after = grip();
    travelled += Math.hypot(after.x - before.x, after.y - before.y);
    if (travelled < TAP_SLOP) return;
    hover(null);
    view.pan(after.x - before.x, after.y - before.y);
    if (before.span > 0 && after.span > 0) view.zoom(after.span / before.span, after.x, after.y);
  });
  surface.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled < TAP_SLOP) tap(spotOf(event), event);
  });
  surface.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  surface.addEventListener("pointerleave", () => hover(null));

  const onWheel = (event) => {
    event.preventDefault();
    const { x, y } = spotOf(event);
    // Wheels report pixels or lines, and a pinch on a touchpad comes as small steps with Ctrl.
    const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 5 : 1);
    hover(null);
    view.zoom(2 ** Math.max(-1, Math.min(1, -pixels / 250)), x, y);
  };
  surface.addEventListener("wheel", onWheel, { passive: false });

  surface.addEventListener("keydown", (event) => {
    const action = {
      ArrowLeft: () => view.pan(KEY_STEP, 0),
      ArrowRight: () => view.pan(-KEY_STEP, 0),
      ArrowUp: () => view.pan(0, KEY_STEP),
      ArrowDown: () => view.pan(0, -KEY_STEP),
      "+": () => view.zoom(2),
      "=": () => view.zoom(2),
      "-": () => view.zoom(0.5),
      Enter: () => tap({ x: view.width / 2, y: view.height / 2 }, event),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  });
}
