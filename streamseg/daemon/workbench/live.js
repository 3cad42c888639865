// The chosen state's throughput and words learned, over the last minute.

import { byId, number } from "./dom.js";
import { clearError, showError } from "./messages.js";
import { choose, describe, on, refreshStates, session } from "./session.js";

const POLL_MILLISECONDS = 1000;
const POLLS_PER_LISTING = 10;
const SAMPLES = 60;

let samples = [];
let last = null;
let failing = false;

function sample() {
  const { name, characters, new_words: learned } = session.description;
  const now = performance.now();
  if (last?.name !== name) [samples, last] = [[], null];
  byId("learned").textContent = number(learned);
  if (last && now - last.time < POLL_MILLISECONDS / 2) return;
  const rate = last ? (Math.max(characters - last.characters, 0) * 1000) / (now - last.time) : 0;
  last = { name, characters, time: now };
  samples = [...samples.slice(1 - SAMPLES), { rate, learned }];
  byId("rate").textContent = number(Math.round(rate));
  plot("rate-chart", samples.map((point) => point.rate));
  plot("learned-chart", samples.map((point) => point.learned));
}

function plot(id, values) {
  const top = Math.max(...values, 1);
  const x = (i) => 100 - ((values.length - 1 - i) * 100) / (SAMPLES - 1);
  const points = values.map((value, i) => `${x(i)},${20 - (value / top) * 19}`);
  byId(id).setAttribute("points", points.join(" "));
}

async function poll(count) {
  if (session.description && !document.hidden) {
    try {
      if (failing || count % POLLS_PER_LISTING === 0) await refreshStates();
      await describe();
      if (failing) await choose().then(clearError); // the views missed what was typed meanwhile
      failing = false;
    } catch (error) {
      if (!failing) showError(error); // once, so that it can be dismissed
      failing = true;
    }
  }
  setTimeout(poll, POLL_MILLISECONDS, count + 1);
}

on("described", sample);
poll(0);
