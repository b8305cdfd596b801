// The cameras and the lights.
import { KHRLightsPunctual } from '@gltf-transform/extensions';
import { Matrix4, Vector3 } from 'three';
import { BAY, WALK } from './model.js';

/** The first is the opening view. */
const CAMERAS = [
  { name: 'Court', eye: [4.4, 1.7, 5.2], target: [-0.4, 2.5, -1.2] },
  { name: 'Lettering', eye: [8.7, 1.9, 0.45], target: [10.5, 2.08, 0] },
  { name: 'Overview', eye: [-5.6, 7.2, 6], target: [1, 1.6, -1] },
];
const TOWARDS_SUN = [-0.6, 0.66, 0.4];

/** @param {import("@gltf-transform/core").Document} document */
export function stagingNodes(document) {
  /** @type {(name: string, eye: number[], target: number[]) => import("@gltf-transform/core").Node} */
  const aimed = (name, eye, target) => {
    const from = new Vector3().fromArray(eye);
    const matrix = new Matrix4().lookAt(from, new Vector3().fromArray(target), new Vector3(0, 1, 0));
    return document.createNode(name).setMatrix(matrix.setPosition(from).toArray());
  };
  const lights = document.createExtension(KHRLightsPunctual);
  const lamp = lights.createLight('Lantern').setType('point').setColor([1, 0.68, 0.36]).setIntensity(2.2).setRange(7);
  const sun = lights.createLight('Sun').setType('directional').setColor([1, 0.9, 0.74]).setIntensity(3.2);
  return [
    ...CAMERAS.map(({ name, eye, target }) =>
      aimed(name, eye, target).setCamera(
        document
          .createCamera(name)
          .setYFov(Math.PI / 3)
          .setZNear(0.1)
          .setZFar(100),
      ),
    ),
    aimed('Sun', TOWARDS_SUN, [0, 0, 0]).setExtension('KHR_lights_punctual', sun),
    ...[-BAY, BAY].map((z) => document.createNode('Lantern light').setTranslation([WALK, 3.03, z]).setExtension('KHR_lights_punctual', lamp)),
  ];
}
