// Finds a site by its id or by the text of its other columns.

const MAX_MATCHES = 8;

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

let searchable = null;

/** Whole ids first, then ids that start so, ids that hold it, and other columns. */
function matchesFor(query) {
  const textOf = (place) => folded(places.carried.map(([, cells]) => cells[place]).join("\n"));
  searchable ??= { ids: places.id.map(folded), others: allPlaces.map(textOf) };
  const wanted = folded(query);
  const ranks = [[], [], [], []];
  searchable.ids.forEach((id, place) => {
    const at = id.indexOf(wanted);
    if (at >= 0) ranks[id === wanted ? 0 : at === 0 ? 1 : 2].push(place);
    else if (searchable.others[place].includes(wanted)) ranks[3].push(place);
  });
  return ranks.flatMap((rank) => rank.slice(0, MAX_MATCHES)).slice(0, MAX_MATCHES);
}

function watchSearch(choose) {
  const [field, list] = [byId("search"), byId("matches")];
  let [matches, current] = [[], 0];

  const setOpen = (isOpen) => {
    list.hidden = !isOpen;
    field.ariaExpanded = isOpen;
  };
  const take = (place) => {
    field.value = places.id[place];
    field.blur();
    choose(place);
  };
  const option = (place, rank) => {
    const where = isHub(place) ? "hub" : `group ${places.group[place] + 1}`;
    const others = places.carried.slice(0, 2).map(([, cells]) => cells[place]).filter(Boolean);
    const hint = element("small", {}, [where, ...others].join(" · "));
    const state = { role: "option", ariaSelected: rank === current, onclick: () => take(place) };
    return element("li", state, places.id[place], hint);
  };
  const show = () => {
    list.replaceChildren(...(matches.length ? matches.map(option) : [element("li", {}, "No site matches")]));
    setOpen(field.value.trim() !== "");
  };

  field.addEventListener("input", () => {
    [matches, current] = [field.value.trim() ? matchesFor(field.value.trim()) : [], 0];
    show();
  });
  field.addEventListener("keydown", ({ key }) => {
    if (matches.length === 0) return;
    if (key === "Enter") return take(matches[current]);
    const step = { ArrowDown: 1, ArrowUp: matches.length - 1 }[key];
    if (!step) return;
    current = (current + step) % matches.length;
    show();
  });
  field.addEventListener("blur", () => setOpen(false));
  // Pressing an option must not take the focus, which would close the list before the click.
  list.addEventListener("mousedown", (event) => event.preventDefault());
}
