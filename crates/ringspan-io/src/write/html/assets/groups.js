// The sortable table of groups. Only the rows in sight exist, so it may be of any length.

const ROW_HEIGHT = 30;
const SPARE_ROWS = 10;

const HUB_COLUMN = hasChains
  ? { heading: "Hubs", className: "left two-lines", value: (group) => hubsOf(group).join("\n"), shown: String }
  : { heading: "Hub", className: "left", value: (group) => groups.hub[group], shown: String };

const COLUMNS = [
  { heading: "Group", className: "left", value: (group) => group + 1, shown: String },
  ...(plan.hubs > 1 ? [HUB_COLUMN] : []),
  { heading: "Sites", className: "", value: (group) => groups.sites[group], shown: amount },
  { heading: "Load", className: "", value: (group) => groups.load[group], shown: amount },
  { heading: "Cable", className: "", value: (group) => groups.length[group], shown: cable },
];

/** `choose` gets a group, and `hover` a group or null. Returns a function that marks a row. */
function buildGroupTable({ choose, hover }) {
  const frame = byId("groups");
  const [head, body] = [frame.querySelector("thead tr"), frame.querySelector("tbody")];
  const order = [...allGroups];
  let [marked, drawn] = [null, ""];

  const row = (group) => {
    const cells = COLUMNS.map(({ className, value, shown }) => element("td", { className }, shown(value(group))));
    cells[0].prepend(element("span", { className: "swatch", style: `background: ${colourOf(group)}` }));
    const made = element("tr", { tabIndex: 0, style: `height: ${ROW_HEIGHT}px` }, ...cells);
    made.dataset.group = group;
    made.onclick = () => choose(group);
    made.onkeydown = ({ key }) => key === "Enter" && choose(group);
    made.onpointerenter = ({ pointerType }) => pointerType === "mouse" && hover(group);
    return made;
  };
  const draw = () => {
    const first = Math.max(0, Math.floor(frame.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const end = Math.min(order.length, first + Math.ceil(innerHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
    const inSight = order.slice(first, end);
    const spacer = (rows) => element("tr", { ariaHidden: true, style: `height: ${rows * ROW_HEIGHT}px` });
    // Rows that stay as they are keep the keyboard's focus.
    if (drawn !== inSight.join()) body.replaceChildren(spacer(first), ...inSight.map(row), spacer(order.length - end));
    drawn = inSight.join();
    for (const it of body.querySelectorAll("[data-group]")) it.ariaSelected = it.dataset.group === `${marked}`;
  };
  const sortBy = ({ value }, cell) => {
    const sign = cell.ariaSort === "ascending" ? -1 : 1;
    for (const other of head.children) other.removeAttribute("aria-sort");
    cell.ariaSort = sign > 0 ? "ascending" : "descending";
    order.sort((a, b) => sign * ((value(a) > value(b)) - (value(a) < value(b))) || a - b);
    draw();
  };

  for (const column of COLUMNS) {
    const cell = element("th", { className: column.className, scope: "col" }, element("button", {}, column.heading));
    cell.onclick = () => sortBy(column, cell);
    head.append(cell);
  }
  sortBy(COLUMNS[0], head.firstChild);
  frame.addEventListener("scroll", draw);
  addEventListener("resize", draw);
  body.addEventListener("pointerleave", () => hover(null));

  return (group) => {
    marked = group;
    const top = order.indexOf(group) * ROW_HEIGHT;
    const isInSight = top >= frame.scrollTop && top + 3 * ROW_HEIGHT <= frame.scrollTop + frame.clientHeight;
    if (group !== null && !isInSight) frame.scrollTop = top - frame.clientHeight / 3;
    draw();
  };
}
