// The lab: its worked examples without WebGPU, its exercises on the GPU, and handing in.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import axe from 'axe-core';
import { sharedSite } from './fixtures.js';
import { DIST, IN_CHROMIUM, IN_FIREFOX, ROOT } from './harness.js';
import { ANSWERS } from './lab-answers.js';

const site = await sharedSite();
const WITHOUT_GPU = { before: () => delete Navigator.prototype.gpu };
const upload = (name, content) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(content) });

async function openLab(fragment, options) {
  const tab = await site.open(fragment, { path: 'some/path/lab.html', ready: false, ...options });
  await tab.page.locator('main > section:visible').waitFor();
  return tab;
}

const follow = ({ page }, fragment) =>
  page.evaluate(
    (hash) =>
      new Promise((resolve) => {
        if (location.hash === hash) return resolve();
        addEventListener('hashchange', () => resolve(), { once: true });
        location.hash = hash;
      }),
    fragment,
  );
const askedCells = ({ page }) => page.locator('#numbers .asked').allTextContents();
const type = (field, text) =>
  field.evaluate((found, given) => {
    found.value = given;
    found.dispatchEvent(new Event('input', { bubbles: true }));
  }, text);

async function run(tab, code) {
  if (code) await type(tab.page.locator('#code'), code);
  await tab.page.locator('#run').click();
  await tab.page.locator('#verdict:is(.passed, .failed)').waitFor();
  return tab.text('#verdict');
}

async function assertAccessible({ page }) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  assert.deepEqual(
    serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
    [],
  );
}

test('the worked examples run without WebGPU, on a phone and by keyboard, in 250 kB', async () => {
  const fetched = new Set();
  const note = ({ url }) => fetched.add(url.replace('/some/path/', ''));
  site.server.on('request', note);
  const tab = await openLab('', { ...WITHOUT_GPU, viewport: { width: 360, height: 640 } });
  const { page } = tab;
  for (const [example, steps] of Object.entries({ Charts: 14, Box: 5, Order: 4, Pack: 7 })) {
    await page.getByRole('link', { name: example, exact: true }).press('Enter');
    await page.locator('#contents [aria-current]', { hasText: example }).waitFor();
    const figures = new Set();
    for (let step = 1; step <= steps; step++) {
      assert.match(await tab.text('#step-title'), new RegExp(`^${step}\\. `));
      assert((await askedCells(tab)).length > 0 && (await tab.text('#outcome')).endsWith('.'));
      assert(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), `${example} ${step} fits`);
      figures.add(await page.locator('#figure').innerHTML());
      await page.keyboard.press('PageDown');
    }
    assert(figures.size >= steps - 2, example);
  }
  await page.evaluate(() => history.back());
  await page.getByRole('heading', { name: '6. Push the rows up' }).waitFor();
  site.server.off('request', note);
  const bytes = [...fetched].reduce((sum, path) => sum + gzipSync(readFileSync(join(DIST, path))).length, 0);
  assert(bytes <= 250_000 && fetched.has('fastatlas-lab_bg.wasm'), `It loads ${bytes} bytes`);

  await assertAccessible(tab);
  await page.locator('#shader').press('Enter');
  assert.match(await tab.text('#source mark'), /^\/\/.*\nfn find_rest\([^]*\}\n$/);
  await page.keyboard.press('Escape');
  const { name, bytes: figure } = await tab.saved('Save as SVG');
  const colors = new Set(String(figure).match(/#[0-9a-f]{6}/g));
  assert(name === 'pack-push.svg' && [...colors].every((color) => color === `#${color.slice(1, 3).repeat(3)}`), 'The figure has only greys');
  await tab.close();
});

test('the input can be typed, dragged or dropped, and a link holds it', async () => {
  const tab = await openLab('#v=1&example=box&step=plane', WITHOUT_GPU);
  const { page } = tab;
  await type(page.locator('#input'), '-1, 0, 4\n2, 1, 3\n0, -1, 2');
  assert.match(await tab.text('#outcome'), /does not cross the near plane/);
  await tab.drag('[data-moves="2"]', 0, 70);
  assert.match(await tab.text('#outcome'), /outside the near plane/);
  assert.match(await page.locator('#input').inputValue(), /0, -1, -[12]/);

  await follow(tab, '#v=1&example=pack&step=sum');
  await page.locator('#boxes').setInputFiles(upload('boxes.csv', Buffer.from('\ufeffName;Width;Height\r\n<b>;3;5\r\nb;4;2\r\n', 'utf16le')));
  await page.waitForURL(/input=/);
  assert.deepEqual(await askedCells(tab), ['0', '5']);
  await page.reload();
  await page.locator('#numbers .asked').first().waitFor();
  assert.deepEqual(await askedCells(tab), ['0', '5']);

  for (const [action, cause] of [
    [() => page.locator('#boxes').setInputFiles(upload('big.csv', '1,1\n'.repeat(300_000))), /big\.csv.*over 1 MiB/],
    [() => page.locator('#boxes').setInputFiles(upload('bad.csv', '1,1\n<img src=x>')), /bad\.csv.*line 2 is "<img src=x>"/],
    [() => follow(tab, '#v=2&example=box'), /version 2/],
    [() => follow(tab, '#v=1&example=pack&atlas=7'), /atlas cannot be "7"/],
    [() => follow(tab, '#v=1&exercise=sort'), /no exercise "sort"/],
  ]) {
    await action();
    await page.getByRole('alert').filter({ hasText: cause }).waitFor();
    assert.deepEqual(await askedCells(tab), ['0', '5']);
  }
  await tab.close();
});

test('with the answers hidden, a student is told which cell is wrong, and keeps what they typed', async () => {
  const tab = await openLab('#v=1&example=pack&step=push&seed=Ada', WITHOUT_GPU);
  const { page } = tab;
  const [answers, figure] = [await askedCells(tab), await page.locator('#figure').innerHTML()];
  await follow(tab, '#v=1&example=pack&step=push&seed=Grace');
  assert.notDeepEqual(await askedCells(tab), answers);
  await follow(tab, '#v=1&example=pack&step=push&seed=Ada&hide=1');
  assert((await askedCells(tab)).join('') === '' && (await page.locator('#figure').innerHTML()) !== figure);
  const fields = await page.locator('#numbers input').all();
  for (const [index, field] of fields.entries()) await type(field, index === 3 ? '99' : answers[index]);
  await page.reload();
  await page.getByRole('button', { name: 'Check my answers' }).click();
  assert.equal(await tab.text('#marks'), `This cell is wrong: ${await fields[3].getAttribute('aria-label')}.`);
  await assertAccessible(tab);
  await type(fields[3], `${2 * answers[3]},0/2`);
  await fields[3].press('Enter');
  assert.deepEqual([await tab.text('#marks'), await page.locator('#figure').innerHTML()], ['All cells are right.', figure]);

  await follow(tab, '#v=1&exercise=find');
  assert.match(await run(tab, ANSWERS.find.solution), /WebGPU.*Your code is kept/);
  await tab.close();
});

test('each exercise passes with its solution, and fails with its starter and with each mistake', async () => {
  const tab = await openLab('#v=1&view=work');
  for (const [name, { solution, mistakes }] of Object.entries(ANSWERS)) {
    await follow(tab, `#v=1&exercise=${name}`);
    assert.match(await run(tab), /It fails \d+ of 64/, name);
    for (const [piece, replacement] of mistakes) {
      assert.match(await run(tab, solution.replace(piece, replacement)), /It fails \d+ of 64/, `${name}: ${replacement}`);
      assert.equal(await tab.page.locator('#failure .figure > svg:visible').count(), 2);
      assert.match(await tab.text('#failing-case'), /but should be/);
    }
    assert.equal(await run(tab, solution), 'It passes all 64 cases.', name);
  }
  await follow(tab, '#v=1&exercise=find');
  await run(tab, ANSWERS.find.solution.replace('while', 'if'));
  assert((await tab.page.locator('#failing-case tbody tr').count()) <= 4, 'The smallest failing case is shown');
  await assertAccessible(tab);
  for (const [piece, replacement, message] of [
    ['node = parents[node];', '', /a loop did not end/],
    ['var node', 'var big: array<u32, 100000000>; var node', /line 2: this array takes/],
    ['return node;', 'return node * 1.5f;', /on line 4/],
    ['find_root', 'root', /needs a whole "fn find_root\(/],
  ]) {
    assert.match(await run(tab, ANSWERS.find.solution.replace(piece, replacement)), message);
  }
  await tab.close(/shader|WGSL/i);
});

test('work is handed in as one file and marked again, and code from a file or a link waits for a click', IN_CHROMIUM, async () => {
  const student = await openLab('#v=1&example=order&step=count&hide=1');
  await type(student.page.locator('#numbers input').first(), '2');
  for (const [name, code] of [
    ['find', ANSWERS.find.solution],
    ['scan', `${ANSWERS.scan.solution.replace('<', '>')} // <b>`],
  ]) {
    await follow(student, `#v=1&exercise=${name}`);
    await type(student.page.locator('#code'), code);
  }
  await follow(student, '#v=1&view=work');
  await student.page.getByLabel('Your name').fill('=Ada <i>');
  const { name, bytes } = await student.saved('Save my work');
  await student.close();

  const countShaders = () => {
    const { createShaderModule } = GPUDevice.prototype;
    window.shaders = 0;
    GPUDevice.prototype.createShaderModule = function (given) {
      return (window.shaders++, createShaderModule.call(this, given));
    };
  };
  const teacher = await openLab('#v=1&exercise=find', { before: countShaders });
  const { page } = teacher;
  await type(page.locator('#code'), '// mine');
  await follow(teacher, `#v=1&exercise=find&code=${encodeURIComponent(ANSWERS.find.solution)}`);
  assert.deepEqual([await teacher.text('#offer pre'), await page.locator('#code').inputValue()], [ANSWERS.find.solution, '// mine']);
  await follow(teacher, '#v=1&view=work');
  // The first is as version 1 wrote it.
  const stored = '{"lab":1,"name":"Grace","code":{"fold":"fn fold("},"tables":{"#v=1&example=box&step=pixels":["12.5","12"]}}';
  await page
    .locator('#work-files')
    .setInputFiles([upload('grace.json', stored), upload(name, bytes), upload('cut.json', '{"lab'), upload('new.json', '{"lab":2}')]);
  await page
    .getByRole('alert')
    .filter({ hasText: /cut\.json.*damaged.*new\.json.*version 2/ })
    .waitFor();
  assert.equal(await page.evaluate(() => window.shaders), 0);
  await page.getByRole('button', { name: 'Mark them all' }).click();
  await page.waitForFunction(() => !document.querySelector('#class-marks').textContent.includes('not run'));
  assert.deepEqual(
    String((await teacher.saved('Save the marks as CSV')).bytes)
      .replaceAll('"', '')
      .trim()
      .split('\r\n')
      .slice(1),
    [
      'Grace,grace.json,not tried,not tried,not tried,failed,not tried,2,8',
      "'=Ada <i>,fastatlas-lab-Ada-i.json,passed,not tried,failed,not tried,not tried,1,9",
    ],
  );
  assert.equal(await page.locator('#work :is(i, pre b)').count(), 0);
  await follow(teacher, '#v=1&exercise=find');
  assert.equal(await page.locator('#code').inputValue(), '// mine');
  await teacher.close(/shader|WGSL/i);
});

test('every link in the guide to teaching opens', IN_CHROMIUM, async () => {
  const links = readFileSync(join(ROOT, 'docs/teaching.md'), 'utf8').match(/(?<=\(http:\/\/127\.0\.0\.1:8080\/lab\.html)#[^)]*/g);
  assert(links.length >= 10);
  const tab = await openLab('', WITHOUT_GPU);
  for (const fragment of links) {
    await follow(tab, fragment);
    assert.equal(await tab.alert(), '', fragment);
  }
  await tab.close();
});

test('a pixel is followed to the texel that has its colour, and the lab packs the frame’s boxes as the GPU did', IN_FIREFOX, async () => {
  const tab = await site.open('?teaching=true&size=320x200&atlas=256&fit=false');
  const { page } = tab;
  await page.getByText('Follow one pixel').click();
  await page.locator('#followed li').first().waitFor();
  await page.mouse.click(...(await tab.spot('#frame', 0.27, 0.53)));
  await page.locator('#followed', { hasText: /Pixel \(8\d, / }).waitFor();
  await page.locator('#open-lab').waitFor();
  await page.mouse.move(0, 0);
  const text = await tab.text('#followed');
  const numbers = (pattern) => pattern.exec(text).slice(1).map(Number);
  const [frame, atlas] = [await tab.picture(), await tab.picture('#atlas')];
  const colorOf = ({ width, data }, [x, y], zoom) => [
    ...data.subarray(4 * (Math.floor(zoom * (y + 0.5)) * width + Math.floor(zoom * (x + 0.5)))).subarray(0, 3),
  ];
  const [inFrame, inAtlas] = [colorOf(frame, numbers(/Pixel \((\d+), (\d+)\)/), 1), colorOf(atlas, numbers(/in texel \((\d+), (\d+)\)/), atlas.width / 256)];
  assert(
    inFrame.every((level, channel) => Math.abs(level - inAtlas[channel]) < 12),
    `${inFrame} against ${inAtlas}`,
  );

  const lab = await openLab(new URL(await page.locator('#open-lab').evaluate((link) => link.href)).hash);
  const [width, height, x, y, row] = numbers(/takes (\d+) × (\d+) texels, at \((\d+), (\d+)\) in row (\d+)/);
  const [[box], [rank]] = [numbers(/in box (\d+)/), numbers(/rank (\d+)/)];
  const cells = await lab.page.locator('#numbers tbody tr').nth(rank).and(lab.page.locator('.followed')).locator('> *').allTextContents();
  assert.deepEqual(cells.map(Number), [box, row, x, width, height, y, y + height]);
  await lab.close();
  for (const [settings, note] of [
    [{ method: 'tight', samples: 4 }, /^$/],
    [{ method: 'sas' }, /FastAtlas or Tight/],
    [{ method: 'forward' }, /FastAtlas or Tight/],
  ]) {
    await tab.set(settings);
    assert.match(await tab.text('#follow-note'), note);
  }
  await tab.close();
});
