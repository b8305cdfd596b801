// Edits the shading function. What is typed runs only once the GPU's compiler has passed it, so the last good shader stays.

import { find, onClick, write } from '../dom.js';
import { numberLines, readable, replaceText } from './code-field.js';
import { readDraft, saveDraft } from './draft.js';

const RUNNING = 'It is running. A link from Share carries it.';
const NOT_RUNNING = 'This text is not running. Choose Run.';

/** @param {import('../main.js').Core} app @param {string | undefined} linked A shader that came in the address, which must not run unasked. */
export function offerEditor({ state, loop }, linked) {
  const field = find('#shader-text', HTMLTextAreaElement);
  const drawer = find('#shader-drawer', HTMLDetailsElement);
  const examples = find('#shader-example', HTMLSelectElement);

  /** @param {string} text @param {import('../engine.js').Fault} [fault] */
  function report(text, fault) {
    write('#shader-status', text);
    field.ariaInvalid = String(Boolean(fault));
    numberLines(field, fault?.line);
    if (fault) find('#shader-status').scrollIntoView({ block: 'nearest' });
  }

  const status = () => (readable(state.values.shader ?? '') === field.value.trim() && state.values.shader ? RUNNING : NOT_RUNNING);

  /** @param {() => Promise<string>} action Resolves to what to say. */
  const attempt = (action) => action().then(report, (error) => report(error.message, error));

  async function run() {
    const shader = readable(field.value);
    if (shader !== field.value) field.value = shader;
    if (!shader.trim()) return stop();
    state.spell('shader', shader);
    await (await loop.drawn()).viewer.checkShader(shader);
    state.set({ shader });
    await loop.drawn();
    saveDraft({ text: field.value, ran: state.values.shader });
    return status();
  }

  async function stop() {
    state.set({ shader: '' });
    return 'The standard shader is running.';
  }

  /** @param {string} name */
  async function open(name) {
    const response = await fetch(`assets/shaders/${name}.wgsl`).catch(() => undefined);
    if (!response?.ok) throw new Error('The example could not be fetched. Check the connection, and try again.');
    replaceText(field, await response.text());
  }

  onClick('#run-shader', () => attempt(run));
  onClick('#stop-shader', () => attempt(stop));
  examples.addEventListener('change', () => attempt(() => open(examples.value).then(run)));
  drawer.addEventListener('toggle', () => drawer.open && !field.value && attempt(() => open('plain').then(() => '')));
  field.addEventListener('input', () => {
    saveDraft({ text: field.value });
    report(status());
  });
  field.addEventListener('keydown', (event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey) && attempt(run));
  state.listen(({ shader }) => {
    if (shader === undefined) return;
    // The tour takes a shader away and brings it back, which must not replace a later edit.
    const isNew = shader && shader !== readDraft().ran && readable(shader) !== field.value.trim();
    if (isNew && document.activeElement !== field) field.value = readable(shader);
    if (field.value) report(status());
  });

  const { text } = document.body.classList.contains('hosted') ? {} : readDraft();
  if (text) {
    field.value = text;
    report(status());
  }
  if (!linked) return;
  if (!text) saveDraft({ text: readable(linked) });
  [field.value, drawer.open] = [readable(linked), true];
  drawer.classList.add('linked');
  report('This shader came with the link, and is not running. Read it, and then choose Run.');
  drawer.scrollIntoView({ block: 'nearest' });
}
