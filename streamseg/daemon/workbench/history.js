// The History view: a state's snapshots, to pin, unpin or roll back to.

import { ask } from "./api.js";
import { byId, element, number } from "./dom.js";
import { action, notify } from "./messages.js";
import { change, session } from "./session.js";

export async function show() {
  const { stored, frozen } = session.description;
  const { log } = stored ? await ask(session.name, "log", { slot: "view" }) : { log: [] };
  byId("history-note").textContent = stored
    ? "A pinned position gives the same words for ever."
    : "This state lives in memory, so it has no history. Fork it to keep what it has learned.";
  byId("pin").hidden = !stored || frozen;
  byId("log-table").hidden = !log.length;
  byId("log-rows").replaceChildren(...log.toReversed().map((entry) => row(entry, frozen)));
}

function row({ position, event, time, pinned }, frozen) {
  const button = (label, work) =>
    element(
      "button",
      { "aria-label": `${label} ${position}`, onclick: action(() => work(position)) },
      label.replace(/ to$/, ""),
    );
  const buttons = [pinned && button("Unpin", unpin), button("Roll back to", rollBack)];
  return element(
    "tr",
    {},
    element("td", { class: "number" }, number(position)),
    element(
      "td",
      {},
      `${event} `,
      pinned && element("span", { class: "badge" }, "pinned"),
      element("div", { class: "quiet" }, new Date(time * 1000).toLocaleString()),
    ),
    element("td", {}, !frozen && element("div", { class: "row" }, ...buttons)),
  );
}

/** The buttons are drawn afresh after a change, so focus goes to the one that stays. */
async function apply(route, body, done) {
  await change(route, body);
  byId("pin").focus();
  notify(done);
}

const pin = () => apply("snapshot", { pin: true }, "Pinned.");

const unpin = (position) => apply("unpin", { position }, `Unpinned position ${position}.`);

async function rollBack(position) {
  if (!confirm(`Make ${session.name} forget all it has learned since position ${position}?`)) return;
  await apply("rollback", { position }, `Rolled back to position ${position}.`);
}

byId("pin").addEventListener("click", action(pin));
