// Lines and shapes on a canvas, in pixels of the screen.

/** Browsers draw many short paths faster than one long one. */
const LINES_PER_PATH = 200;

/** Cuts a step down to a margin round the screen, as dashing a line of millions of pixels stalls. */
function addStep(pen, fromX, fromY, toX, toY) {
  let start = 0;
  let end = 1;
  for (const [from, span, side] of [[fromX, toX - fromX, view.width], [fromY, toY - fromY, view.height]]) {
    const enters = (-20 - from) / span;
    const leaves = (side + 20 - from) / span;
    start = Math.max(start, Math.min(enters, leaves));
    end = Math.min(end, Math.max(enters, leaves));
  }
  if (!(start <= end)) return;
  pen.moveTo(fromX + start * (toX - fromX), fromY + start * (toY - fromY));
  pen.lineTo(fromX + end * (toX - fromX), fromY + end * (toY - fromY));
}

/** `lines` are flat lists of screen coordinates; `dashes` are in widths of a link. */
function strokeLines(pen, lines, colour, width, dashes = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  pen.lineCap = width > 1 || dashes.length ? "round" : "butt";
  pen.setLineDash(dashes.map((dash) => dash * view.lineWidth));
  const isNear = (value) => Math.abs(value) < 4000;
  for (let first = 0; first < lines.length; first += LINES_PER_PATH) {
    pen.beginPath();
    for (const line of lines.slice(first, first + LINES_PER_PATH)) {
      if (line.every(isNear)) trace(pen, line);
      else for (let at = 0; at + 3 < line.length; at += 2) addStep(pen, ...line.slice(at, at + 4));
    }
    pen.stroke();
  }
  pen.setLineDash([]);
}

function trace(pen, line) {
  pen.moveTo(line[0], line[1]);
  for (let at = 2; at < line.length; at += 2) pen.lineTo(line[at], line[at + 1]);
}

/** Whether the box round some points meets the screen. */
function mayShow(points, stride = 1) {
  let sides = 15;
  for (let at = 0; at < points.length && sides; at += stride) {
    const x = view.x(points[at]);
    const y = view.y(points[at]);
    sides &= (x < -20) | ((x > view.width + 20) << 1) | ((y < -20) << 2) | ((y > view.height + 20) << 3);
  }
  return sides === 0;
}

const screenLines = (some) => some.filter((link) => mayShow(lineOf(link), 3)).map((link) => view.line(link));
const screenCourses = (courses) => courses.filter((it) => mayShow(it)).map((it) => view.through(it));
const ductCourses = allDucts.map((duct) => [ducts.from[duct], ducts.to[duct]]);

/** A circle, or with `corners` a regular polygon standing on its point or base. */
function drawShape(pen, x, y, radius, { corners, fill, stroke, width }) {
  pen.beginPath();
  if (!corners) pen.arc(x, y, radius, 0, 2 * Math.PI);
  for (let corner = 0; corner < corners; corner++) {
    const angle = (2 * Math.PI * corner) / corners;
    pen.lineTo(x + radius * Math.sin(angle), y - radius * Math.cos(angle));
  }
  pen.closePath();
  if (fill) Object.assign(pen, { fillStyle: fill }).fill();
  if (stroke) Object.assign(pen, { strokeStyle: stroke, lineWidth: width }).stroke();
}

/** The middle of a line on the screen, the direction there, and the line's length. */
function middleOf(line) {
  const steps = range(0, line.length / 2 - 1).map((step) => line.slice(2 * step, 2 * step + 4));
  const lengthOf = ([fromX, fromY, toX, toY]) => Math.hypot(toX - fromX, toY - fromY);
  const length = steps.reduce((sum, step) => sum + lengthOf(step), 0);
  let ahead = length / 2;
  const step = steps.find((it) => (ahead -= lengthOf(it)) < 0);
  if (!step) return { x: line[0], y: line[1], dx: 1, dy: 0, length };
  const [dx, dy] = [(step[2] - step[0]) / lengthOf(step), (step[3] - step[1]) / lengthOf(step)];
  return { x: step[2] + ahead * dx, y: step[3] + ahead * dy, dx, dy, length };
}
