// Writes ../hall.glb.
import { writeFileSync } from 'node:fs';
import { Document, NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS, EXTTextureWebP, KHRMeshQuantization } from '@gltf-transform/extensions';
import { building } from './building.js';
import { columns } from './columns.js';
import { fountain } from './fountain.js';
import { furnishings } from './furnishings.js';
import { addMaterials, addPrimitive } from './gltf.js';
import { finishes } from './materials.js';
import { occlusionBaker } from './occlusion.js';
import { plants } from './plants.js';
import { stagingNodes } from './staging.js';

const models = [...building(), ...columns(), ...fountain(), ...plants(), ...furnishings()];
const palette = await finishes();
const bake = occlusionBaker(models, (material) => !palette[material].alpha || material === 'leaves');

const document = new Document();
document.createBuffer();
document.createExtension(KHRMeshQuantization).setRequired(true);
document.createExtension(EXTTextureWebP).setRequired(true);
const scene = document.createScene('Hall');
document.getRoot().setDefaultScene(scene);
for (const node of stagingNodes(document)) scene.addChild(node);

const materials = await addMaterials(document, palette, bake.floorMap());
let triangles = 0;
for (const { name, surfaces, places } of models) {
  const mesh = document.createMesh(name);
  for (const [material, surface] of Object.entries(surfaces)) {
    const occlusion = palette[material].floor ? null : bake.vertices(surface, places[0]);
    mesh.addPrimitive(addPrimitive(document, surface, occlusion).setMaterial(materials[material]));
    triangles += (places.length * (surface.index?.count ?? 0)) / 3;
  }
  for (const place of places) scene.addChild(document.createNode(name).setMesh(mesh).setMatrix(place.toArray()));
}

const glb = await new NodeIO().registerExtensions(ALL_EXTENSIONS).writeBinary(document);
writeFileSync(new URL('../hall.glb', import.meta.url), glb);
console.log(`hall.glb: ${triangles} triangles, ${glb.length} bytes`);
