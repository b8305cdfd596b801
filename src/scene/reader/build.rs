//! Walks one scene of a document and flattens it.

use glam::{Affine3A, DAffine3, DVec3, Mat4, Vec3, Vec4};

use super::accessor::Accessor;
use super::document::{Document, as_index, item, numbers, optional};
use super::external::Files;
use super::meshes::Meshes;
use super::names::display_name;
use super::nodes::{Tree, choose_scene};
use super::source::Source;
use super::{animations, damaged, framing, lights_and_cameras};
use crate::error::{Error, Result};
use crate::scene::rig::{Attachment, Joint};
use crate::scene::{Instance, Scene, images, limits, pose};
use crate::settings::Clip;

const NOTHING_TO_DRAW: &str = "The scene has no triangles to draw.";

pub(super) fn build(document: &Document, files: &dyn Files, scene_index: Option<usize>) -> Result<Scene> {
    let source = Source::new(document, files);
    for extension in document.ignored_extensions() {
        source.warn(format!("The extension {extension} is not supported; the model is drawn without it."));
    }
    if document.had_gaps {
        source.warn("A list of numbers has a null in it, and takes its default instead.");
    }
    let mut scene = Scene { scene_index: choose_scene(document, scene_index)?, ..Scene::default() };
    let names = document.root.scenes.iter().enumerate();
    scene.scene_names =
        names.map(|(index, scene)| display_name(scene.name.as_ref(), "Scene", index)).collect();
    let variants =
        document.raw["extensions"]["KHR_materials_variants"]["variants"].as_array().into_iter().flatten();
    let variants = variants.map(|variant| variant["name"].as_str().map(str::to_owned)).enumerate();
    scene.variants = variants.map(|(index, given)| display_name(given.as_ref(), "Variant", index)).collect();
    scene.copyright = document.raw["asset"]["copyright"].as_str().map(str::to_owned);
    let center = numbers(&document.raw["extensions"]["CESIUM_RTC"]["center"]).map(DVec3::from);
    scene.origin = center.filter(|center| center.length() < 1e15).unwrap_or_default();
    scene.rig.offset = scene.origin;
    let tree = Tree::new(&source, &mut scene.rig)?;
    scene.rig.animations = animations::read(&source, &tree, &scene.rig);

    let (worlds, _) = scene.rig.sample(Clip::FIRST, 0.0, scene.origin);
    let members = tree.members(document, scene.scene_index)?;
    let mut builder =
        Builder { source: &source, tree, scene, meshes: Meshes::default(), triangles: 0, draws: 0 };
    for (done, &index) in members.iter().enumerate() {
        let world = &worlds[builder.tree.slots[index]];
        builder.add_node(index, world)?;
        files.progress(done + 1, members.len());
    }
    let Builder { mut scene, meshes, .. } = builder;
    (scene.materials, scene.images) = (meshes.materials.materials, meshes.materials.images);
    images::check_total(&scene.images)?;
    scene.warnings = source.take_warnings();
    if scene.instances.is_empty() {
        let reasons = scene.warnings.iter().map(String::as_str);
        let sentences = [NOTHING_TO_DRAW].into_iter().chain(reasons).chain(["Export it with its meshes."]);
        return Err(Error::new(sentences.collect::<Vec<_>>().join(" ")));
    }
    // Avatars in VRM 0.x face away from glTF's front.
    let front = if document.raw["extensions"]["VRM"].is_object() { Vec3::NEG_Z } else { Vec3::Z };
    framing::settle(&mut scene, front)?;
    Ok(scene)
}

struct Builder<'a> {
    source: &'a Source<'a>,
    tree: Tree,
    scene: Scene,
    meshes: Meshes,
    triangles: u64,
    draws: u64,
}

impl Builder<'_> {
    fn add_node(&mut self, index: usize, world: &DAffine3) -> Result<()> {
        let (json, node) = (&self.source.document.root.nodes[index], self.tree.slots[index]);
        if let Some(camera) = lights_and_cameras::camera(self.source, json) {
            self.scene.cameras.push(camera);
            self.scene.rig.camera_nodes.push(node);
        }
        if self.tree.is_hidden(self.source.document, index) {
            return Ok(());
        }
        if let Some(light) = lights_and_cameras::light(self.source, json) {
            self.scene.lights.push(light);
            self.scene.rig.light_nodes.push(node);
        }
        let Some(mesh) = optional(json.mesh) else { return Ok(()) };
        if !world.as_affine3a().is_finite() {
            return Err(damaged(format!("the transform of node {index} is not finite")));
        }
        let mirrored = world.matrix3.determinant() < 0.0;
        let skin = optional(json.skin).map(|skin| self.add_skin(skin, node, mirrored)).transpose()?;
        let Some(added) = self.meshes.add(self.source, &mut self.scene, mesh, node, skin)? else {
            return Ok(());
        };
        let instancing = &self.source.document.raw["nodes"][index]["extensions"]["EXT_mesh_gpu_instancing"];
        let [translations, rotations, scales, colors] =
            ["TRANSLATION", "ROTATION", "SCALE", "_COLOR_0"].map(|name| {
                let index = as_index(&instancing["attributes"][name]).filter(|_| skin.is_none());
                index.map(|index| Accessor::new(self.source, index)).transpose()
            });
        let parts = [translations?, rotations?, scales?, colors?];
        let copies = parts.iter().flatten().map(|part| part.count).min().unwrap_or(1);
        self.count(added.mesh, copies as u64)?;
        for copy in 0..copies {
            let [translation, rotation, scale, color] =
                [(0, Vec4::ZERO), (1, Vec4::W), (2, Vec4::ONE), (3, Vec4::ONE)].map(|(part, default)| {
                    parts[part]
                        .as_ref()
                        .map_or(default, |part| part.finite(copy, default.into()).into())
                        .as_dvec4()
                });
            let rotation = pose::rotation(rotation.into());
            let local =
                DAffine3::from_scale_rotation_translation(scale.truncate(), rotation, translation.truncate())
                    * DAffine3::from_translation(added.offset.as_dvec3());
            let placement = if skin.is_some() {
                Attachment::Skinned { mirrored }
            } else {
                Attachment::Node { node, local }
            };
            self.scene.rig.attachments.push(placement);
            let color = color.truncate().as_vec3();
            self.scene.instances.push(Instance { mesh: added.mesh, transform: Affine3A::IDENTITY, color });
        }
        Ok(())
    }

    fn count(&mut self, mesh: usize, copies: u64) -> Result<()> {
        let primitives = &self.scene.meshes[mesh].primitives;
        self.draws += copies * primitives.len() as u64;
        if self.draws > limits::DRAWS {
            return Err(limits::exceeded(&format!("{} primitives, instances counted", limits::DRAWS)));
        }
        let each =
            primitives.iter().take_while(|_| copies > 0).map(|primitive| primitive.indices.len() as u64 / 3);
        self.triangles += copies * each.sum::<u64>();
        if self.triangles > limits::TRIANGLES { Err(limits::too_many_triangles()) } else { Ok(()) }
    }

    /// Adds the joints of the file's skin `index`, and last the mesh's own `node`.
    fn add_skin(&mut self, index: usize, node: usize, mirrored: bool) -> Result<usize> {
        let json = item(&self.source.document.root.skins, index, "skin")?;
        let matrices = optional(json.inverse_bind_matrices)
            .map(|index| Accessor::new(self.source, index))
            .transpose()?;
        self.source.budget.spend(json.joints.len(), 4 * size_of::<Joint>())?;
        let rig = &mut self.scene.rig;
        let first = rig.joints.len();
        for (number, joint) in json.joints.iter().enumerate() {
            let matrix = matrices.as_ref().filter(|matrices| number < matrices.count);
            let matrix = matrix.map(|matrices| matrices.finite(number, Mat4::IDENTITY.to_cols_array()));
            rig.joints.push(Joint {
                node: *item(&self.tree.slots, joint.value(), "node")?,
                inverse_bind: matrix
                    .map_or(Affine3A::IDENTITY, |matrix| Affine3A::from_mat4(Mat4::from_cols_array(&matrix))),
                mirrored,
            });
        }
        rig.joints.push(Joint { node, inverse_bind: Affine3A::IDENTITY, mirrored });
        rig.skins.push(first..rig.joints.len());
        Ok(rig.skins.len() - 1)
    }
}
