// Safari 26 cannot be had here, so a mock destroys whatever it does not ask Metal to load or store.

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SMALL, query, sharedSite } from './fixtures.js';
import { Card, serve } from './formats-files.js';
import { IN_FIREFOX } from './harness.js';
import { colors, difference } from './pictures.js';

/**
 * As WebKit's `CommandEncoder.mm` has it. A read-only depth is not stored, and before WebKit's pull request 65650 it was
 * not loaded either. Some versions clear an attachment that is loaded and then discarded. Before pull request 49650,
 * `@invariant` was ignored.
 */
function seemSafari() {
  const [{ beginRenderPass }, { createShaderModule }] = [GPUCommandEncoder.prototype, GPUDevice.prototype];
  window.mockedPasses = 0;
  GPUDevice.prototype.createShaderModule = function (descriptor) {
    return createShaderModule.call(this, { ...descriptor, code: descriptor.code.replaceAll('@invariant', '') });
  };
  GPUCommandEncoder.prototype.beginRenderPass = function (descriptor) {
    const fill = (attachments) => beginRenderPass.call(this, { colorAttachments: [], ...attachments }).end();
    const spoilColor = ({ view }) => fill({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store', clearValue: [1, 0, 1, 1] }] });
    const spoilDepth = ({ view }) => fill({ depthStencilAttachment: { view, depthLoadOp: 'clear', depthStoreOp: 'store', depthClearValue: 0.75 } });
    const unstoredColors = [...descriptor.colorAttachments].filter((color) => color?.storeOp === 'discard');
    const unstoredDepths = [descriptor.depthStencilAttachment].filter((depth) => depth && (depth.depthReadOnly || depth.depthStoreOp === 'discard'));
    // A pass that clears its attachment does not notice the first of the two.
    const spoil = () => {
      unstoredColors.forEach(spoilColor);
      unstoredDepths.forEach(spoilDepth);
    };
    spoil();
    const pass = beginRenderPass.call(this, descriptor);
    pass.end = () => {
      GPURenderPassEncoder.prototype.end.call(pass);
      spoil();
    };
    window.mockedPasses++;
    return pass;
  };
}

/** A solid card that hides part of another, and in front of them `veils` cards that blend. */
function cards(veils) {
  const card = new Card();
  const { json } = card;
  json.materials.push({ alphaMode: 'BLEND', pbrMetallicRoughness: { metallicFactor: 0, baseColorFactor: [0.2, 0.6, 1, 0.3] } });
  json.meshes.push({ primitives: [{ ...card.primitive, material: 1 }] });
  json.nodes.push({ mesh: 0, translation: [-0.8, 0.4, -0.7] });
  for (let veil = 1; veil <= veils; veil++) json.nodes.push({ mesh: 1, translation: [0.2 * veil, -0.1 * veil, 0.1 * veil], scale: [0.6, 0.6, 1] });
  json.scenes[0].nodes = json.nodes.map((_, index) => index);
  return card.files();
}

const site = await sharedSite(IN_FIREFOX);
const VIEW = { eye: '1,0.5,3', target: '0,0,0' };
const FRAMES = { default: {}, forward: { method: 'forward' }, 'holds=light': { holds: 'light' } };

// Six veils are more than an atlas has layers for, so the last of them take a pass of their own.
for (const [surfaces, veils] of [
  ['solid', 0],
  ['BLEND', 6],
]) {
  test(`what Safari 26 does not load or store changes no frame of ${surfaces} surfaces`, IN_FIREFOX, async () => {
    const link = query({ ...SMALL, ...VIEW, scene: serve(site, cards(veils)) });
    const [plain, safari] = [await site.open(link), await site.open(link, { before: seemSafari })];
    const changed = [];
    for (const samples of [1, 4]) {
      for (const [name, settings] of Object.entries(FRAMES)) {
        const pictures = [];
        for (const tab of [plain, safari]) {
          await tab.set({ method: null, holds: null, samples, ...settings });
          pictures.push(await tab.picture());
        }
        assert(colors(pictures[0]) > 20, `${name} is empty without the mock`);
        if (difference(...pictures) > 0) changed.push(`${name} with samples=${samples}, by ${difference(...pictures).toFixed(3)}`);
      }
    }
    assert((await safari.page.evaluate(() => window.mockedPasses)) > 0);
    await plain.close();
    await safari.close();
    assert.deepEqual(changed, []);
  });
}
