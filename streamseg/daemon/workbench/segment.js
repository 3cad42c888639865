// The Segment view: the text as the chosen state cuts it.

import { ask } from "./api.js";
import { byId, counted } from "./dom.js";
import { Line } from "./line.js";
import { action, notify } from "./messages.js";
import { change, session, textLines } from "./session.js";

const PAGE_CHARACTERS = 3000; // each is a button, so a pasted book is shown a page at a time
const HINT = "Click a gap to split or join it. By keyboard: Tab to a line, then arrows and Space.";

const editsByText = new Map(); // kept until taught, through typing, errors and a change of state
let room = PAGE_CHARACTERS;
let taughtIndex = null;

/** The first lines, to `room` characters in all. Only a first line is ever cut short. */
function fitting(lines) {
  let used = 0;
  const whole = lines.filter((line) => (used += line.length) <= room);
  if (whole.length || !lines.length) return whole;
  return [Array.from(lines[0]).slice(0, room).join("")];
}

function lineView(text, boundaries, index) {
  if (!editsByText.has(text)) editsByText.set(text, new Map());
  return new Line(text, boundaries, editsByText.get(text), {
    frozen: session.description.frozen,
    explain: (reason) => (byId("reason").textContent = reason),
    async teach(line) {
      taughtIndex = index;
      await change("teach", { sentences: [line.words()] });
      line.edits.clear();
      notify(`Taught to ${session.name}.`);
    },
  });
}

export async function show() {
  const lines = textLines();
  const shown = fitting(lines);
  const { results } = await ask(session.name, "explain", { body: { lines: shown }, slot: "view" });
  for (const [text, edits] of editsByText) if (!edits.size) editsByText.delete(text);
  const views = shown.map((text, i) => lineView(text, results[i].boundaries, i));
  byId("lines").replaceChildren(...views.map((view) => view.node));
  byId("reason").textContent = views.length ? HINT : "The words will appear here as you type.";
  byId("more-lines").hidden = shown.join("").length === lines.join("").length;
  byId("feed").disabled = !lines.length || session.description.frozen;
  if (document.activeElement === document.body) views[taughtIndex]?.buttons[0]?.focus();
  taughtIndex = null;
}

async function showMore() {
  room += PAGE_CHARACTERS;
  await show();
}

async function feed() {
  const lines = textLines();
  await change("feed", { lines });
  notify(`Fed ${counted(lines.length, "line")} to ${session.name}.`);
}

byId("more-lines").addEventListener("click", action(showMore));
byId("feed").addEventListener("click", action(feed));
