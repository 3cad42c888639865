// The family tree of states, and forking.

import { ask } from "./api.js";
import { byId, element, number } from "./dom.js";
import { action, notify } from "./messages.js";
import { choose, on, parentOf, session } from "./session.js";

let drawn = null;

/** Children by their parent's name, and roots under null. */
function families(states) {
  const parents = new Map(states.map((state) => [state.name, parentOf(state)]));
  const children = new Map([[null, []], ...states.map(({ name }) => [name, []])]);
  for (const state of states) {
    const hasParent = parents.has(parentOf(state)) && !isOwnAncestor(state.name, parents);
    children.get(hasParent ? parentOf(state) : null).push(state);
  }
  return children;
}

/** This can be so once a deleted parent's name has gone to one of its descendants. */
function isOwnAncestor(name, parents) {
  const seen = new Set();
  for (let at = parents.get(name); at && !seen.has(at); at = parents.get(at)) seen.add(at);
  return seen.has(name);
}

function branch(parent, children) {
  const list = element("ul");
  for (const { name } of children.get(parent)) {
    const button = element(
      "button",
      { value: name, title: name, onclick: action(() => choose(name)) },
      element("span", {}, name),
      element("span", { class: "quiet" }),
    );
    list.append(element("li", {}, button, children.get(name).length && branch(name, children)));
  }
  return list;
}

/** The tree is rebuilt only when its shape changes, so that polling never moves the focus. */
function draw() {
  const { states, name, description } = session;
  const shape = JSON.stringify(states.map((state) => [state.name, parentOf(state)]));
  if (shape !== drawn) byId("tree").replaceChildren(branch(null, families(states)));
  drawn = shape;
  const positions = new Map(states.map((state) => [state.name, state.position]));
  positions.set(name, description.position);
  for (const button of byId("tree").querySelectorAll("button")) {
    const position = positions.get(button.value);
    button.setAttribute("aria-current", button.value === name);
    button.lastChild.textContent = position === null ? "damaged" : number(position);
  }
}

async function fork() {
  const [parent, name] = [session.name, byId("fork-name").value.trim()];
  await ask(parent, "fork", { body: { name } });
  byId("fork-name").value = "";
  await choose(name);
  notify(`Forked ${parent} as ${name}.`);
}

on("described", draw);
byId("fork").addEventListener("submit", action(fork));
