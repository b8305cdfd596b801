// Checks a baked file as others would: with Khronos's validator, and in three.js.

import assert from 'node:assert/strict';
import { join } from 'node:path';
import validator from 'gltf-validator';
import { ROOT } from './harness.js';

/** For `Site.start`. */
export const THREE_FOLDER = { three: join(ROOT, 'node_modules/three') };

const PAGE = `<!doctype html><link rel="icon" href="data:,"><canvas id="three"></canvas>
<script type="importmap">{"imports": {"three": "/three/build/three.module.js"}}</script>
<script type="module">
import * as THREE from 'three';
import { GLTFLoader } from '/three/examples/jsm/loaders/GLTFLoader.js';
const renderer = new THREE.WebGLRenderer({ canvas: document.querySelector('canvas'), preserveDrawingBuffer: true });
const { scene, cameras: [camera] } = await new GLTFLoader().loadAsync('/baked.glb');
window.draw = ({ width, height, eye, sky }) => {
  renderer.setSize(width, height);
  renderer.setClearColor(0xff00ff);
  scene.getObjectByName('sky').visible = sky;
  if (eye) camera.position.fromArray(eye);
  renderer.render(scene, camera);
};
</script>`;

export async function assertValid(bytes) {
  const { issues } = await validator.validateBytes(new Uint8Array(bytes));
  assert.deepEqual(
    issues.messages.filter(({ severity }) => severity <= 1),
    [],
  );
}

/** Resolves to a tab, and a function that draws the file from its own camera, or from another `eye`. Without the `sky`, holes are magenta. */
export async function openInThree(site, bytes) {
  site.routes.set('three.html', (_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(PAGE));
  site.routes.set('baked.glb', (_, response) => response.end(bytes));
  const tab = await site.open('', { path: 'three.html', ready: false });
  await tab.page.waitForFunction(() => window.draw);
  const draw = (view) => tab.page.evaluate((given) => window.draw(given), { sky: true, ...view }).then(() => tab.pixels('#three'));
  return { draw, close: () => tab.close(/GPU stall/) };
}
