// Numbers and elements. Users' text enters the page only as text nodes, never as markup.

const byId = (id) => document.getElementById(id);

/** Makes an element; strings among the children become text. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const FEW_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

const amount = (value) => (Math.abs(value) < 1000 ? FEW_DIGITS : WHOLE).format(value);
const counted = (count, noun) => `${amount(count)} ${noun}${count === 1 ? "" : "s"}`;

function withUnit(value, unit) {
  if (unit === "m" && value >= 1000) return `${amount(value / 1000)} km`;
  return unit ? `${amount(value)} ${unit}` : amount(value);
}

/** The whole numbers from `start` up to but not including `end`. */
const range = (start, end) => Array.from({ length: Math.max(0, end - start) }, (_, step) => start + step);
