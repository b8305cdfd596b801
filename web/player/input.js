// The mouse, touch and the keys.

/** In radians for a key, and in sides of the box. */
const [KEY_TURN, KEY_STEP] = [0.08, 0.1];
/** In radians: a drag over the canvas's height carries the eye this far around an object. */
const ORBIT_A_HEIGHT = 3;
/** @type {Record<string, [number, number]>} */
const TURNS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
/** By the keys' places, whatever the layout. @type {Record<string, number[]>} */
const STEPS = { KeyW: [0, 0, -1], KeyS: [0, 0, 1], KeyA: [-1, 0, 0], KeyD: [1, 0, 0], KeyQ: [0, -1, 0], KeyE: [0, 1, 0] };
/** @type {Record<string, number>} */
const ZOOMS = { '+': 0.9, '=': 0.9, '-': 1 / 0.9 };

/** @param {HTMLCanvasElement} canvas @param {import('./rig.js').Rig} rig @param {string} kind The bake's. @param {() => void} changed */
export function listen(canvas, rig, kind, changed) {
  /** @type {Map<number, PointerEvent>} */
  const pointers = new Map();
  const span = () => {
    const [first, second] = pointers.values();
    return Math.max(Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY), 1);
  };
  canvas.addEventListener('pointerdown', (event) => {
    pointers.set(event.pointerId, event);
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener('lostpointercapture', ({ pointerId }) => pointers.delete(pointerId));
  canvas.addEventListener('pointermove', (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    const before = pointers.size > 1 && span();
    pointers.set(event.pointerId, event);
    const [right, down] = [event.clientX - last.clientX, event.clientY - last.clientY].map((pixels) => pixels / canvas.clientHeight);
    // What is under the pointer follows it, which for an object means that the eye goes the other way.
    const angle = kind === 'room' ? 2 * rig.spread(canvas.clientWidth / canvas.clientHeight) : kind === 'view' ? 1 : -ORBIT_A_HEIGHT;
    if (before) rig.zoom(before / span());
    else if (event.shiftKey || event.buttons & 2) rig.move([-right, down, 0]);
    else rig.turn(right * angle, down * angle);
    changed();
  });
  canvas.addEventListener('contextmenu', (event) => event.preventDefault());
  canvas.addEventListener('wheel', (event) => {
    // Until it is clicked, a figure lets its article scroll past.
    if (!event.ctrlKey && !canvas.matches(':focus') && (window.top !== window || !('playsBake' in document.body.dataset))) return;
    event.preventDefault();
    rig.zoom(Math.exp(Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) * (event.deltaMode ? 0.03 : 0.002), 0.2)));
    changed();
  });
  canvas.addEventListener('keydown', (event) => {
    const { key, code } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (key in TURNS) rig.turn(TURNS[key][0] * KEY_TURN, TURNS[key][1] * KEY_TURN);
    else if (code in STEPS) rig.move(STEPS[code].map((step) => step * KEY_STEP));
    else if (key in ZOOMS) rig.zoom(ZOOMS[key]);
    else if (key === 'Home') rig.reset();
    else return;
    event.preventDefault();
    changed();
  });
}
