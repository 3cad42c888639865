// What the views share: the states, the chosen one, and the text.

import { ask, listStates } from "./api.js";
import { byId } from "./dom.js";

const events = new EventTarget();

export const session = { states: [], name: null, description: null };

/** "described" follows every poll. "changed" follows a choice of state, or an edit made here. */
export const on = (type, listener) => events.addEventListener(type, listener);

/** The name of the state that this one came from. For a merge, that of its first source. */
export const parentOf = ({ parent }) => parent?.source.split(", ")[0];

export const textLines = () =>
  byId("text").value.split("\n").filter((line) => line.trim());

/** Gives the name of the daemon's own state. */
export async function refreshStates() {
  const { states, default: own } = await listStates();
  session.states = states;
  return own;
}

export async function describe() {
  const { name } = session;
  const description = await ask(name);
  if (name !== session.name) return;
  session.description = description;
  events.dispatchEvent(new Event("described"));
}

export async function choose(name = session.name) {
  const previous = session.name;
  session.name = name;
  try {
    const own = await refreshStates();
    if (!session.states.some((state) => state.name === name)) session.name = own;
    await describe();
  } catch (error) {
    session.name = previous;
    throw error;
  }
  history.replaceState(null, "", `#${new URLSearchParams({ state: session.name })}`);
  events.dispatchEvent(new Event("changed"));
}

/** Post a change to the chosen state, then bring every view up to date. */
export async function change(route, body) {
  await ask(session.name, route, { body });
  await choose();
}
