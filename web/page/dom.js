// Small helpers for the document. Text always goes in as text.

/**
 * @template {Element} [Kind=HTMLElement]
 * @param {string} selector
 * @param {new () => Kind} [kind]
 * @returns {Kind}
 */
export function find(selector, kind) {
  const found = document.querySelector(selector);
  if (!(found instanceof (kind ?? HTMLElement))) throw new Error(`The page has no ${selector}.`);
  return /** @type {Kind} */ (found);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @param {string} tag @param {Record<string, string | number>} attributes */
export function shape(tag, attributes) {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

/** @template {HTMLElement} Item @param {Item} item @param {string} color The name of a CSS variable. */
export function colored(item, color) {
  item.style.setProperty('--color', `var(--${color})`);
  return item;
}

/** Leaves equal text alone, so that screen readers do not repeat it. @param {string} selector @param {string} text */
export function write(selector, text) {
  const target = find(selector);
  if (target.textContent !== text) target.textContent = text;
}

/** @param {string} selector @param {() => unknown} action */
export function onClick(selector, action) {
  find(selector).addEventListener('click', () => action());
}

/** @param {string} name @param {Blob} content */
export function download(name, content) {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Copies the text, and lets the button say for a moment how that went. Resolves to whether the browser allowed it.
 *
 * @param {HTMLElement} button
 * @param {string} text
 * @param {string} [remedy] What the button says if it did not.
 */
export async function copyWith(button, text, remedy = 'Press Ctrl+C') {
  const label = (button.dataset.label ??= button.textContent ?? '');
  // A page that is not served over HTTPS has no clipboard.
  const isCopied = await (navigator.clipboard?.writeText(text) ?? Promise.reject()).then(
    () => true,
    () => false,
  );
  button.textContent = isCopied ? 'Copied' : remedy;
  setTimeout(() => (button.textContent = label), 2000);
  return isCopied;
}

export const reducedMotion = () => matchMedia('(prefers-reduced-motion: reduce)').matches;

/** @param {number} number */
export const counted = (number) => Math.round(number).toLocaleString('en');

/** @param {number} share */
export const percent = (share) => `${Math.round(100 * share)}%`;

/** @param {number} time */
export const milliseconds = (time) => (time < 100 ? time.toFixed(time < 10 ? 2 : 1) : counted(time));

/** Brings a result into view, and gives it the focus that its disabled button has lost. @param {string} selector */
export function reveal(selector) {
  find(selector).focus({ preventScroll: true });
  find(selector).scrollIntoView({ block: 'nearest' });
}

/** Some controls start disabled, since they can do nothing until the page's code has come. */
export function enableWaitingControls() {
  document.querySelectorAll('[data-waits]').forEach((control) => control.removeAttribute('disabled'));
}
