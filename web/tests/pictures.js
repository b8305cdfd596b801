// What tests ask of a picture, which is `{width, height, data}`.

import assert from 'node:assert/strict';

/** The share of pixels for which `test(red, green, blue, x, y)` holds; x and y are fractions. */
export function share({ width, height, data }, test) {
  let count = 0;
  for (let index = 0; index < width * height; index++) {
    if (test(data[4 * index], data[4 * index + 1], data[4 * index + 2], (index % width) / width, Math.floor(index / width) / height)) count++;
  }
  return count / (width * height);
}

/** The mean difference of two pictures' channels, from 0 to 255, where `within(x, y)` holds. */
export function difference(first, second, within = () => true) {
  assert.deepEqual([first.width, first.height], [second.width, second.height]);
  let [sum, count] = [0, 0];
  for (let index = 0; index < first.data.length; index++) {
    const pixel = index >> 2;
    if (index % 4 === 3 || !within((pixel % first.width) / first.width, Math.floor(pixel / first.width) / first.height)) continue;
    sum += Math.abs(first.data[index] - second.data[index]);
    count++;
  }
  return sum / count;
}

/** How many colours a picture has, at 5 bits a channel. */
export function colors(picture) {
  const seen = new Set();
  share(picture, (red, green, blue) => seen.add(((red >> 3) << 10) | ((green >> 3) << 5) | (blue >> 3)));
  return seen.size;
}

/** The mean difference between neighbours in a row, where `within(x, y)` holds. Blur lowers it. */
export function detail(picture, within) {
  return difference(picture, { ...picture, data: Buffer.concat([picture.data.subarray(4), picture.data.subarray(-4)]) }, within);
}

/** The middle of the pixels for which `test` holds, in fractions of the picture, and their share. */
export function locate(picture, test) {
  let [sumX, sumY] = [0, 0];
  const part = share(picture, (red, green, blue, x, y) => {
    const found = test(red, green, blue);
    if (found) [sumX, sumY] = [sumX + x, sumY + y];
    return found;
  });
  const count = part * picture.width * picture.height;
  return { x: sumX / count, y: sumY / count, share: part };
}

const near =
  (color, slack) =>
  (...channels) =>
    color.every((channel, index) => Math.abs(channels[index] - channel) <= slack);

/** The page's marks: what is pointed at, and the frozen frustum; texels that are not shaded; surfaces that never were. */
export const isAmber = near([255, 194, 51], 6);
export const isEmpty = near([22, 24, 29], 2);
export const isViolet = (red, green, blue) => Math.abs(red / blue - 0.36 / 0.52) < 0.02 && Math.abs(green / blue - 0.25 / 0.52) < 0.02;

export function assertBetween(value, least, most, what = 'The value') {
  assert(value >= least && value <= most, `${what} is ${value}, not from ${least} to ${most}`);
}

/** Red, green and blue at a point, given in fractions of the picture. */
export function colorAt({ width, height, data }, x, y) {
  const index = 4 * (Math.floor(y * height) * width + Math.floor(x * width));
  return [...data.subarray(index, index + 3)];
}

/** `assert.deepEqual` would take minutes to describe how two pictures differ. */
export function assertSame(picture, expected) {
  assert.deepEqual([picture.width, picture.height], [expected.width, expected.height]);
  assert(picture.data.equals(expected.data), `The pictures differ by ${difference(picture, expected)}.`);
}
