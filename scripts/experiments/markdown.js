// Tables and numbers for the results page.

/** @type {Record<string, string>} */
export const SCENES = { sponza: 'Sponza', 'breakfast-room': 'Breakfast Room', 'littlest-tokyo': 'Littlest Tokyo' };

/** Those on which the atlas is held against a screen buffer. @type {Record<string, string>} */
export const CHARTED_SCENES = { hall: 'Built-in scene', sponza: SCENES.sponza, 'littlest-tokyo': SCENES['littlest-tokyo'] };

/** Those of them that these rows have. @param {import('./lab.js').Row[]} rows */
export const scenesOf = (rows) => Object.keys(CHARTED_SCENES).filter((scene) => rows.some((row) => row.scene === scene));

/** @param {string[]} header @param {(string | number)[][]} rows */
export const table = (header, rows) => [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

/** @param {number} share */
export const percent = (share, digits = 0) => `${(100 * share).toFixed(digits)}%`;

/** With no sign on a zero, and no decimals from 100 up. @param {number} value @param {number} digits */
export const rounded = (value, digits) => (value >= 100 ? grouped(value) : Number(value.toFixed(digits)).toFixed(digits));

/** Several figures in one cell. @param {number[] | undefined} values @param {number} digits */
export const series = (values, digits) => values?.map((value) => rounded(value, digits)).join(' / ') ?? '';

/** @param {number} count */
export const grouped = (count) => Math.round(count).toLocaleString('en-US');
