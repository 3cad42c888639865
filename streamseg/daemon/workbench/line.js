// One segmented line, whose gaps can be split, joined and taught.

import { describeEvidence, element, indexAfterKey } from "./dom.js";
import { action } from "./messages.js";

const DOUBTFUL_BELOW = 0.9;

const CAUSES = {
  model: () => "the model",
  discovered: (gap) => `the discovered word ${gap.detail} (${describeEvidence(gap.evidence)})`,
  conform: (gap) => `the rule ${gap.detail}`,
  taught: () => "a taught sentence",
  blocked: (gap) => `the blocked word ${gap.detail}`,
  user: (gap) => `your word ${gap.detail}`,
  text: (gap) => `a text rule (${gap.detail})`,
};

/** These causes outrank a taught sentence, so teaching could not move the gap. */
const isFixed = ({ cause, detail }) =>
  cause === "user" || cause === "blocked" || (cause === "text" && detail !== "punctuation");

/** A button inside a cluster or an address would break its shaping, and could do nothing. */
const isShown = (gap) => gap.cut || gap.cause !== "text";

function reason(gap) {
  const sureness = gap.confidence < 1 ? `, ${Math.floor(gap.confidence * 100)}% sure` : "";
  const limit = isFixed(gap) ? " Teaching cannot change it." : "";
  return `${gap.cut ? "Split" : "Joined"} by ${CAUSES[gap.cause](gap)}${sureness}.${limit}`;
}

export class Line {
  /** `edits` maps offsets to the user's choices. It is the caller's, and outlives this view. */
  constructor(text, boundaries, edits, { teach, explain, frozen }) {
    this.characters = Array.from(text); // offsets count code points
    this.gaps = boundaries.filter(isShown);
    Object.assign(this, { edits, teach, explain, frozen });
    this.node = element("div", { class: "line", onkeydown: (event) => this.move(event) });
    this.draw(0);
  }

  isCut(gap) {
    return isFixed(gap) ? gap.cut : (this.edits.get(gap.offset) ?? gap.cut);
  }

  slice(start, end) {
    return this.characters.slice(start, end).join("");
  }

  words() {
    const ends = this.gaps.filter((gap) => this.isCut(gap)).map((gap) => gap.offset);
    return [0, ...ends].map((start, i) => this.slice(start, ends[i])).filter((word) => word.trim());
  }

  /** A line is one tab stop, at the gap `stop`. The arrow keys reach the others. */
  draw(stop) {
    this.buttons = this.gaps.map((gap, i) => this.button(gap, i, i === stop));
    const words = element("div", { class: "words" });
    let word = element("span", { class: "word" });
    let start = 0;
    const finish = (gapAfter) => {
      word.classList.toggle("blank", !word.textContent.trim());
      word.classList.toggle("mark", /^\p{P}+$/u.test(word.textContent));
      words.append(element("span", { class: "unit" }, word, gapAfter));
    };
    this.gaps.forEach((gap, i) => {
      word.append(this.slice(start, gap.offset));
      start = gap.offset;
      if (this.isCut(gap)) {
        finish(this.buttons[i]);
        word = element("span", { class: "word" });
      } else {
        word.append(this.buttons[i]);
        if (!gap.cut && ["discovered", "user"].includes(gap.cause)) word.classList.add(gap.cause);
      }
    });
    word.append(this.slice(start));
    finish();
    const edited = this.gaps.some((gap) => this.isCut(gap) !== gap.cut);
    this.node.replaceChildren(words, ...(edited ? [this.controls()] : []));
  }

  button(gap, index, isStop) {
    const [before, after] = this.characters.slice(gap.offset - 1, gap.offset + 1);
    const button = element("button", {
      class: "gap",
      tabindex: isStop ? 0 : -1,
      "aria-label": `Split between ${before} and ${after}`,
      "aria-pressed": String(this.isCut(gap)),
      "aria-disabled": isFixed(gap) && "true",
      "aria-describedby": "reason",
      onclick: () => isFixed(gap) || this.toggle(gap, index),
      onfocus: () => this.explain(reason(gap)),
      onpointerenter: () => this.explain(reason(gap)),
    });
    button.classList.toggle("doubtful", gap.confidence < DOUBTFUL_BELOW);
    button.classList.toggle("edited", this.isCut(gap) !== gap.cut);
    return button;
  }

  controls() {
    const reset = () => {
      this.edits.clear();
      this.redraw(0);
    };
    const onclick = action(() => this.teach(this));
    const teach = element("button", { class: "primary", onclick }, "Teach");
    teach.disabled = this.frozen;
    return element("div", { class: "row" }, teach, element("button", { onclick: reset }, "Reset"));
  }

  toggle(gap, index) {
    this.edits.set(gap.offset, !this.isCut(gap));
    this.redraw(index);
  }

  redraw(index) {
    this.draw(index);
    this.buttons[index].focus();
  }

  move(event) {
    const from = this.buttons.indexOf(event.target);
    const to = indexAfterKey(event.key, from, this.buttons.length);
    if (from < 0 || to === undefined) return;
    event.preventDefault();
    this.buttons[from].tabIndex = -1;
    this.buttons[to].tabIndex = 0;
    this.buttons[to].focus();
  }
}
