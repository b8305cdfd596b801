// Decides which figures of an article are live. Each holds a GPU device, so only a few may be.

/**
 * @typedef {object} Figure
 * @property {() => void} start
 * @property {() => Promise<void>} stop Resolves once its device is destroyed.
 * @property {() => boolean} isBusy Whether a script waits for it.
 */

/** @typedef {{figure: Figure, sightings: Set<IntersectionObserver>, chosenAt: number}} Watched */

const MOST_LIVE = 3;
/** Margins around the viewport. A figure starts in the second, and stays live as far as the third. */
const ZONES = ['0px', '50%', '200%'];

/** @type {Map<Element, Watched>} */
const watched = new Map();
/** @type {Set<Figure>} */
const live = new Set();
/** These still hold their devices. @type {Set<Figure>} */
const stopping = new Set();
/** For each zone. @type {IntersectionObserver[][] | undefined} */
let observers;

/** One observer has the margin around the window, and one around a box that scrolls. Together in one, they would add up. @param {string} margin */
function observe(margin) {
  /** @type {IntersectionObserverCallback} */
  const note = (entries, observer) => {
    for (const { target, isIntersecting } of entries) watched.get(target)?.sightings[isIntersecting ? 'add' : 'delete'](observer);
    // The other observers report in the same task.
    setTimeout(review);
  };
  return ['rootMargin', 'scrollMargin'].map((kind) => new IntersectionObserver(note, { [kind]: margin }));
}

/** Higher goes first, and 0 is not live at all. @param {Watched} own */
function priority({ figure, sightings }) {
  const [isInView, isNear, isKept] = (observers ?? []).map((zone) => zone.some((observer) => sightings.has(observer)));
  if (live.has(figure) && figure.isBusy()) return 4;
  return isInView ? 3 : isNear ? 2 : Number(isKept && live.has(figure));
}

/** @param {Watched} a @param {Watched} b */
const byClaim = (a, b) => priority(b) - priority(a) || b.chosenAt - a.chosenAt || Number(live.has(b.figure)) - Number(live.has(a.figure));

/** Stops and starts figures, so that those with the best claim are live. */
export function review() {
  const wanted = [...watched.values()]
    .filter(priority)
    .sort(byClaim)
    .slice(0, MOST_LIVE)
    .map(({ figure }) => figure);
  for (const figure of [...live].filter((own) => !wanted.includes(own))) {
    live.delete(figure);
    stopping.add(figure);
    void figure.stop().then(() => {
      stopping.delete(figure);
      review();
    });
  }
  for (const figure of wanted) {
    if (live.has(figure) || stopping.has(figure) || live.size + stopping.size >= MOST_LIVE) continue;
    live.add(figure);
    figure.start();
  }
}

/** @param {Element} element @param {Figure} figure */
export function watch(element, figure) {
  watched.set(element, { figure, sightings: new Set(), chosenAt: 0 });
  observers ??= ZONES.map(observe);
  for (const observer of observers.flat()) observer.observe(element);
}

/** @param {Element} element */
export function unwatch(element) {
  watched.delete(element);
  for (const observer of observers?.flat() ?? []) observer.unobserve(element);
  review();
}

/** Puts a figure before the others that are as near. @param {Element} element */
export function choose(element) {
  const own = watched.get(element);
  if (own) own.chosenAt = performance.now();
  review();
}
