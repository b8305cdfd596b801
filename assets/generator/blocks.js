// Writes ../blocks.glb: the teaching scene. Each of its dozen shapes is one chart, and few of their triangles are hidden.
import { writeFileSync } from 'node:fs';
import { Document, NodeIO } from '@gltf-transform/core';
import { BoxGeometry, ConeGeometry, CylinderGeometry, IcosahedronGeometry, Matrix4, PlaneGeometry, TorusGeometry, Vector3 } from 'three';
import { times } from './random.js';
import { snap } from './shapes.js';

const EYE = new Vector3(0, 4.3, 7.4);
const TARGET = new Vector3(0, 0.35, 0);

/** Each with its linear colour, and where its middle stands. @type {[import("three").BufferGeometry, number[], number[]][]} */
const SOLIDS = [
  // One floor would give a box that dwarfs the others.
  [new PlaneGeometry(2.9, 5.6, 2, 3).rotateX(-Math.PI / 2), [0.5, 0.48, 0.44], [-3, 0, 0]],
  [new PlaneGeometry(2.9, 5.6, 2, 3).rotateX(-Math.PI / 2), [0.4, 0.42, 0.44], [0, 0, 0]],
  [new PlaneGeometry(2.9, 5.6, 2, 3).rotateX(-Math.PI / 2), [0.5, 0.44, 0.36], [3, 0, 0]],
  [new BoxGeometry(1.2, 1.2, 1.2, 2, 2, 2).rotateY(0.6), [0.75, 0.16, 0.1], [-2.9, 0.6, 1.2]],
  [new IcosahedronGeometry(0.85, 1), [0.1, 0.3, 0.75], [0.1, 0.85, 0.7]],
  [new ConeGeometry(0.75, 1.7, 8), [0.9, 0.6, 0.08], [2.5, 0.85, 0.4]],
  [new TorusGeometry(1.15, 0.28, 4, 7, Math.PI), [0.8, 0.75, 0.62], [-1.7, 0, -1.7]],
  [new CylinderGeometry(0.32, 0.32, 2.9, 7, 2), [0.12, 0.5, 0.3], [-3.8, 1.45, -1.9]],
  [new BoxGeometry(2.4, 1.5, 0.25, 3, 2, 1).rotateY(-0.2), [0.55, 0.27, 0.16], [2, 0.75, -2.1]],
  [new BoxGeometry(2.1, 0.3, 0.35, 3, 1, 1).rotateY(0.12), [0.42, 0.2, 0.6], [1.4, 0.15, 2.3]],
  [new ConeGeometry(0.6, 0.8, 4).rotateY(0.3), [0.1, 0.55, 0.6], [-1.3, 0.4, 2.1]],
  [new BoxGeometry(0.5, 2, 0.5, 1, 2, 1).rotateY(0.9), [0.25, 0.28, 0.36], [4, 1, -1.3]],
];

const document = new Document();
const buffer = document.createBuffer();
const scene = document.createScene('Blocks');
document.getRoot().setDefaultScene(scene);
let total = 0;
for (const [solid, colour, place] of SOLIDS) {
  const corners = Array.from((solid.index ? solid.toNonIndexed() : solid).getAttribute('position').array, snap);
  // Out of order, so that union-find has several sets to merge in each chart.
  const order = times(corners.length / 9, (i) => i).sort((a, b) => ((a * 0.618) % 1) - ((b * 0.618) % 1));
  const positions = Float32Array.from(order.flatMap((i) => corners.slice(9 * i, 9 * i + 9)));
  const material = document.createMaterial().setBaseColorFactor([colour[0], colour[1], colour[2], 1]).setMetallicFactor(0).setRoughnessFactor(0.6);
  const primitive = document.createPrimitive().setMaterial(material);
  primitive.setAttribute('POSITION', document.createAccessor().setType('VEC3').setArray(positions).setBuffer(buffer));
  scene.addChild(document.createNode().setMesh(document.createMesh().addPrimitive(primitive)).setTranslation([place[0], place[1], place[2]]));
  total += order.length;
}
const aim = new Matrix4().lookAt(EYE, TARGET, new Vector3(0, 1, 0)).setPosition(EYE);
const camera = document.createCamera('Table').setYFov(0.76).setAspectRatio(1.75).setZNear(0.1).setZFar(100);
scene.addChild(document.createNode().setMatrix(aim.toArray()).setCamera(camera));

const glb = await new NodeIO().writeBinary(document);
writeFileSync(new URL('../blocks.glb', import.meta.url), glb);
console.log(`blocks.glb: ${total} triangles, ${glb.length} bytes`);
