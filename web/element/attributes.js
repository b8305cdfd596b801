// Turns the element's attributes into the page's settings.

/** The element's own attributes, and those that HTML gives to every element. */
const NOT_SETTINGS = new Set(
  `alt aspect controls height panes poster width
   accesskey autocapitalize autocorrect autofocus class contenteditable dir draggable enterkeyhint exportparts hidden id inert
   inputmode is itemid itemprop itemref itemscope itemtype lang nonce popover role slot spellcheck style tabindex title translate`.split(/\s+/),
);
/** Event handlers, and what frameworks put on elements. */
const FOREIGN = /^(on|aria-|data-|hx-|ng-|v-|x-|_)|[:@.]/;
const BUILT_IN_ENVIRONMENT = /^(auto|sky|studio|none)$/;

/** The page has another address than the article. It reports what is no URL. @param {string | URL} address */
export const absolute = (address) =>
  String(address).trim() && URL.canParse(address, document.baseURI) ? new URL(address, document.baseURI).href : String(address);

/** @template {Record<string, unknown>} Settings @param {Settings} settings @returns {Settings} */
export function withAbsoluteUrls(settings) {
  const isUrl = (/** @type {string} */ name, /** @type {unknown} */ value) =>
    value && (name === 'scene' || (name === 'environment' && !BUILT_IN_ENVIRONMENT.test(String(value).trim())));
  const entries = Object.entries(settings).map(([name, value]) => [name, isUrl(name, value) ? absolute(String(value)) : value]);
  return Object.fromEntries(entries);
}

/** @param {Element} element @returns {Record<string, string>} */
export function settingsOf(element) {
  const own = [...element.attributes].filter(({ name }) => !NOT_SETTINGS.has(name) && !FOREIGN.test(name));
  return withAbsoluteUrls(Object.fromEntries(own.map(({ name, value }) => [name === 'src' ? 'scene' : name.replaceAll('-', '_'), value])));
}

/**
 * The settings to apply, with `null` for those that went. Another scene or step resets settings, so all attributes then apply again.
 *
 * @param {Record<string, string>} before
 * @param {Record<string, string>} now
 * @returns {Record<string, string | null>}
 */
export function changesBetween(before, now) {
  const changed = Object.keys({ ...before, ...now }).filter((name) => before[name] !== now[name]);
  const resets = ['scene', 'scene_index', 'tour'];
  const again = changed.some((name) => resets.includes(name)) ? Object.keys(now).filter((name) => !resets.includes(name)) : [];
  return Object.fromEntries([...again, ...changed].map((name) => [name, now[name] ?? null]));
}
