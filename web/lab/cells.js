// Marks the cells of a step's table.

/** Two decimals are enough, however they were rounded, and one is for a larger fraction. @param {number} answer */
const tolerance = (answer) => (Math.abs(answer) > 2 && !Number.isInteger(answer) ? 0.051 : 0.0101);

/** Also takes a decimal comma, a typographer's minus, and a fraction. @param {string} text */
function numberIn(text) {
  const parts = text.replace(',', '.').replace(/[−–]/, '-').split('/');
  const [above, below = 1] = parts.map((part) => (part.trim() && parts.length <= 2 ? Number(part) : NaN));
  return above / below;
}

/** @param {string} typed @param {string} answer */
export function isRight(typed, answer) {
  const word = typed.trim().toLowerCase();
  if (Number.isNaN(numberIn(answer))) return word === answer || word === answer[0];
  return Math.abs(numberIn(word) - numberIn(answer)) < tolerance(numberIn(answer));
}

/** Row by row. @param {import('./engine.js').Table} table */
export const answersOf = ({ given, rows }) => rows.flatMap((row) => row.slice(given.length));
