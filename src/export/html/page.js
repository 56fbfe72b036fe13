// Shows the steps that the page holds. Each was drawn when the page was written.

/**
 * @typedef {{ run: number, position: number }} Place
 * @typedef {{ view: number[], stretches: [number, number][] }} Drawing
 * @typedef {{ captions: string[], plots: number[], peak: string, positions: Step[][] }} Run
 *
 * @typedef {object} Step
 * @property {number} number
 * @property {string} status
 * @property {number} sentence
 * @property {number[]} wide
 * @property {number[]} narrow
 * @property {number[]} aside
 * @property {boolean} library
 * @property {number} listing
 * @property {Record<string, number>} marked
 * @property {number} focus
 *
 * @typedef {object} Lesson
 * @property {string[]} shapes
 * @property {[number, number, number][]} places
 * @property {Drawing[]} drawings
 * @property {string[]} texts
 * @property {number[][]} listings
 * @property {Run[]} runs
 * @property {Place[]} bookmarks
 * @property {Place} opening
 */

/** @type {(selector: string, within?: ParentNode) => HTMLElement} */
const find = (selector, within = document) =>
  /** @type {HTMLElement} */ (within.querySelector(selector));

/** @type {(selector: string) => HTMLElement} */
const fromTemplate = (selector) => {
  const { content } = /** @type {HTMLTemplateElement} */ (find(selector));
  return /** @type {HTMLElement} */ (find("*", content).cloneNode(true));
};

/** @returns {Promise<Lesson>} */
function unpack() {
  const bytes = Uint8Array.from(atob(find("#lesson").textContent ?? ""), (c) => c.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}

const lesson = await unpack();
const slider = /** @type {HTMLInputElement} */ (find("#slider"));
const contents = /** @type {HTMLDetailsElement} */ (find("#contents"));
const entries = [...find("#bookmarks").querySelectorAll("button")];
const wideScreen = matchMedia("(min-width: 760px)");

let place = lesson.opening;
/** The bookmark that was visited last. */
let bookmark = 0;
/** @type {Side[]} */
let sides = [];

/** @type {(drawing: number, alignment?: string) => string} */
function svg(drawing, alignment = "xMidYMin") {
  const { view, stretches } = lesson.drawings[drawing];
  const figures = stretches
    .flatMap(([first, length]) => lesson.places.slice(first, first + length))
    .map(([shape, x, y]) => `<g transform="translate(${x / 10} ${y / 10})">${lesson.shapes[shape]}</g>`);
  return `<svg viewBox="${view.join(" ")}" preserveAspectRatio="${alignment}">${figures.join("")}</svg>`;
}

/** One run on show. A comparison has two. */
class Side {
  section = fromTemplate("#side");
  sentence = fromTemplate("#sentence");
  /** @type {Step | undefined} */
  shown;

  /**
   * @param {string} caption
   * @param {boolean} isAlone
   */
  constructor(caption, isAlone) {
    this.caption = caption;
    Object.assign(find("h2", this.section), { textContent: caption, hidden: isAlone });
  }

  /** @type {(step: Step, leftOut: number) => void} */
  show(step, leftOut) {
    const main = wideScreen.matches && step.wide.length > 0 ? step.wide : step.narrow;
    find(".picture", this.section).innerHTML = main.map((own) => svg(own)).join("");
    find(".aside", this.section).innerHTML = step.aside.map((own) => svg(own)).join("");
    find("p", this.sentence).innerHTML = lesson.texts[step.sentence];
    const gap = leftOut > 0 ? `the ${leftOut.toLocaleString("en")} before it are left out` : "";
    const caption = wideScreen.matches ? "" : this.caption;
    find("small", this.sentence).textContent = [caption, step.status, gap].filter(Boolean).join(" · ");
    this.showSource(step);
    this.shown = step;
  }

  /** @param {Step} step */
  showSource(step) {
    const [source, list] = [find(".source", this.section), find("ol", this.section)];
    const plain = lesson.listings[step.listing];
    if (this.shown?.listing !== step.listing) {
      list.innerHTML = plain.map((line) => `<li>${lesson.texts[line]}</li>`).join("");
    }
    for (const number of Object.keys({ ...this.shown?.marked, ...step.marked })) {
      const index = Number(number) - 1;
      if (index < plain.length) {
        list.children[index].innerHTML = lesson.texts[step.marked[number] ?? plain[index]];
      }
    }
    find("h3", source).hidden = !step.library;
    const line = list.children[step.focus - 1];
    if (line instanceof HTMLElement) {
      const top = line.offsetTop - source.scrollTop;
      if (top < 24 || top + line.offsetHeight > source.clientHeight) {
        source.scrollTop = line.offsetTop - source.clientHeight / 3;
      }
    }
  }
}

/** @param {Run} run */
function open(run) {
  const isAlone = run.captions.length === 1;
  sides = run.captions.map((caption) => new Side(caption, isAlone));
  find("#sides").replaceChildren(...sides.map((side) => side.section));
  find("#sentences").replaceChildren(...sides.map((side) => side.sentence));
  find("#settings").textContent = isAlone ? run.captions[0] : "";
  find("#plots").innerHTML = run.plots.map((plot) => svg(plot, "none")).join("");
  find("#peak").textContent = `space, up to ${run.peak}`;
  slider.max = String(run.positions.length - 1);
}

/** @type {(id: string, isPossible: boolean) => void} */
const offer = (id, isPossible) => find(id).setAttribute("aria-disabled", String(!isPossible));

/** @type {(other: Place) => boolean} */
const isHere = (other) => other.run === place.run && other.position === place.position;

function showBookmark() {
  const here = lesson.bookmarks.findIndex(isHere);
  bookmark = here < 0 ? bookmark : here;
  const note = here < 0 ? "" : find("span", entries[here]).innerHTML;
  Object.assign(find("#note"), { innerHTML: note, hidden: !note });
  find("#bookmark").textContent = here < 0 ? "Bookmarks" : `Bookmark ${here + 1} of ${entries.length}`;
  entries.forEach((entry, index) => entry.setAttribute("aria-current", String(index === here)));
  offer("#previous-bookmark", neighbour(-1) !== undefined);
  offer("#next-bookmark", neighbour(1) !== undefined);
}

/** @param {Place | undefined} wanted */
function goTo(wanted) {
  if (!wanted) return;
  const { positions } = lesson.runs[wanted.run];
  if (wanted.run !== place.run || sides.length === 0) open(lesson.runs[wanted.run]);
  const position = Math.max(0, Math.min(wanted.position, positions.length - 1));
  place = { run: wanted.run, position };
  // The words come first, since the room that they leave decides how far the source scrolls.
  showBookmark();
  positions[position].forEach((step, index) => {
    const before = positions[position - 1]?.[index].number ?? -1;
    sides[index].show(step, step.number - before - 1);
  });
  slider.value = String(position);
  slider.setAttribute("aria-valuetext", positions[position][0].status);
  find("#marker").style.left = `${((position + 0.5) / positions.length) * 100}%`;
  for (const id of ["#first", "#back"]) offer(id, position > 0);
  for (const id of ["#forward", "#last"]) offer(id, position < positions.length - 1);
}

/**
 * The bookmark that was visited last, if the reader has stepped away from it the other way, and
 * else the one beside it in the lecture.
 * @type {(direction: number) => Place | undefined}
 */
function neighbour(direction) {
  const last = lesson.bookmarks[bookmark];
  const isAhead = last && Math.sign(last.position - place.position) === direction;
  return isAhead ? last : lesson.bookmarks[bookmark + direction];
}

/** @type {(steps: number) => void} */
const move = (steps) => goTo({ ...place, position: place.position + steps });

/** @type {[button: string, key: string, action: () => void][]} */
const commands = [
  ["#first", "Home", () => move(-Infinity)],
  ["#back", "ArrowLeft", () => move(-1)],
  ["#forward", "ArrowRight", () => move(1)],
  ["#last", "End", () => move(Infinity)],
  ["#previous-bookmark", "PageUp", () => goTo(neighbour(-1))],
  ["#next-bookmark", "PageDown", () => goTo(neighbour(1))],
];
for (const [button, , action] of commands) find(button).addEventListener("click", action);
addEventListener("keydown", (event) => {
  const command = commands.find(([, key]) => key === event.key);
  if (command && !(event.altKey || event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    command[2]();
  }
});
slider.addEventListener("input", () => goTo({ ...place, position: slider.valueAsNumber }));
entries.forEach((entry, index) =>
  entry.addEventListener("click", () => {
    contents.open = false;
    goTo(lesson.bookmarks[index]);
  }),
);
wideScreen.addEventListener("change", () => goTo(place));
find("#lecture").hidden = entries.length === 0;
goTo(place);

export {};
