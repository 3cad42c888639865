// The Compare view: the lines that two states cut differently.

import { ask } from "./api.js";
import { byId, counted, element, number } from "./dom.js";
import { showError } from "./messages.js";
import { parentOf, session, textLines } from "./session.js";

const MAX_PAIRS = 100;

export async function show() {
  const { name, description, states } = session;
  const pins = description.pins.map((position) => `${name}@${position}`);
  const others = [...states.map((state) => state.name).filter((other) => other !== name), ...pins];
  const chosen = [byId("other").value, parentOf(description), ...others].find((other) =>
    others.includes(other),
  );
  byId("other").replaceChildren(...others.map((other) => new Option(other, other)));
  byId("other").value = chosen;
  await compare();
}

async function compare() {
  const names = [session.name, byId("other").value];
  const lines = textLines();
  if (!names[1]) return report("There is no other state yet. Fork this one, or pin it.");
  if (!lines.length) return report("Type some text to see where the two states disagree.");
  const answers = await Promise.all(
    names.map((name, side) => ask(name, "cut", { body: { lines }, slot: `side ${side}` })),
  );
  const pairs = lines
    .map((_, i) => answers.map((answer) => answer.results[i]))
    .filter(([ours, theirs]) => String(ours.offsets) !== String(theirs.offsets));
  const more = pairs.length > MAX_PAIRS ? ` The first ${MAX_PAIRS} are shown.` : "";
  report(
    `They disagree on ${number(pairs.length)} of ${counted(lines.length, "line")}.${more}`,
    pairs.slice(0, MAX_PAIRS).map((pair) => pairView(names, pair)),
  );
}

function report(verdict, views = []) {
  byId("verdict").textContent = verdict;
  byId("differences").replaceChildren(...views);
}

function pairView(names, pair) {
  const cells = pair.flatMap(({ words, offsets }, side) => {
    const shared = new Set(pair[1 - side].offsets.map(String));
    const cell = element("div", { class: "words" });
    words.forEach((word, i) => {
      const kind = shared.has(String(offsets[i])) ? "word" : "word differs";
      cell.append(element("span", { class: kind }, word));
    });
    return [element("span", { class: "quiet" }, names[side]), cell];
  });
  return element("div", { class: "pair" }, ...cells);
}

byId("other").addEventListener("change", () => compare().catch(showError));
