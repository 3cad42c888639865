// Building the page. Strings only ever become text nodes, so no text can turn into markup.

export const byId = (id) => document.getElementById(id);

/** An element. An attribute named `onclick` or the like is a listener; false leaves one out. */
export function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false) node.setAttribute(name, value);
  }
  node.append(...children.filter(Boolean));
  return node;
}

export const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 2 });

export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

export const describeEvidence = (evidence) =>
  Object.entries(evidence)
    .map(([name, value]) => `${name.replaceAll("_", " ")} ${number(value)}`)
    .join(" · ");

/** The index that an arrow, Home or End key leads to in a list, if it is such a key. */
export function indexAfterKey(key, index, length) {
  const target = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: length - 1 }[key];
  return target === undefined ? undefined : Math.min(Math.max(target, 0), length - 1);
}

export function debounced(action, milliseconds = 150) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  };
}
