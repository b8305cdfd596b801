// Tells a misspelt setting from a name that was never meant as one, such as a tracker's parameter.

/** The Levenshtein distance. @param {string} first @param {string} second */
function editDistance(first, second) {
  let row = Array.from({ length: second.length + 1 }, (_, index) => index);
  for (const letter of first) {
    const next = [row[0] + 1];
    for (let at = 0; at < second.length; at++) next.push(Math.min(next[at] + 1, row[at + 1] + 1, row[at] + Number(letter !== second[at])));
    row = next;
  }
  return row[second.length];
}

/** The one of `names` that was most likely meant, if any is close. @param {string} given @param {string[]} names */
export function closestName(given, names) {
  const plain = given.toLowerCase().replaceAll('-', '_');
  // Two edits turn most short words into some setting.
  const most = plain.length > 5 ? 2 : 1;
  const distances = names.map((name) => editDistance(plain, name));
  const least = Math.min(...distances);
  return least <= most ? names[distances.indexOf(least)] : undefined;
}
