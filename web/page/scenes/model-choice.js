// Which of some files is the model, and a menu of the models in a folder that holds several.

import { find } from '../dom.js';
import { shortName } from './environments.js';

/** @typedef {import('../../loader/files.js').Listed} Listed */

/** macOS adds a `._` twin of every file to some disks. @param {Listed} listed */
const isModel = ({ path }) => /(^|\/)(?!\._)[^/]*\.(glb|gltf|vrm)$/i.test(path);

/** The one nearest the top comes first, as in the loader. @param {Listed[]} files */
export function modelsAmong(files) {
  const depth = (/** @type {string} */ path) => path.split('/').length;
  const paths = files.filter(isModel).map(({ path }) => path);
  return paths.sort((a, b) => depth(a) - depth(b) || (a < b ? -1 : 1));
}

/** The name of the model's own file. @param {string | Listed[]} source */
export function nameOf(source) {
  if (typeof source === 'string') return source.startsWith('data:') ? 'a data URL' : shortName(source) || 'built-in';
  const paths = source.map(({ path }) => shortName(path));
  return paths.find((path) => /\.(glb|gltf|vrm|zip)$/i.test(path)) ?? paths[0];
}

/** Without the other models. @param {Listed[]} files @param {string | undefined} model */
export const filesFor = (files, model) => files.filter((listed) => !isModel(listed) || listed.path === model);

/** @param {string[]} models @param {string | undefined} shown @param {(model: string) => Promise<unknown>} open */
export function offerModels(models, shown, open) {
  const menu = find('#model', HTMLSelectElement);
  const folder = /^\/?[^/]*\//.exec(models[0] ?? '')?.[0] ?? '';
  const shared = models.every((path) => path.startsWith(folder)) ? folder.length : 0;
  menu.replaceChildren(...models.map((path) => new Option(path.slice(shared), path, false, path === shown)));
  /** @type {HTMLElement} */ (menu.parentElement).hidden = models.length < 2;
  menu.onchange = () => open(menu.value).catch(() => (menu.value = shown ?? ''));
}
