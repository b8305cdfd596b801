//! Nodes, skins and morph targets move as glTF says, in the pixels and in the GPU's vertices.

use glam::Vec3;
use pollster::block_on;
use serde_json::json;

use super::model::*;
use super::viewer::*;
use crate::Renderer;
use crate::scene::Vertex;

const RIGHT: &str = "..../..RG/..BY/....";
const UP: &str = ".RG./.BY./..../....";

/// Each takes the card 2 to the right between times 0 and 2.
pub const SLIDES: &[Variant] = &[
    ("node", |card| animate(card, 0, "translation", "LINEAR", &[[0.0; 3], [2.0, 0.0, 0.0]])),
    ("cubic", |card| {
        let (start, end, slope) = ([0.0; 3], [2.0, 0.0, 0.0], [3.0, 0.0, 0.0]);
        animate(card, 0, "translation", "CUBICSPLINE", &[slope, start, slope, slope, end, slope]);
    }),
    ("morph", |card| {
        let [right, up] = [[4f32, 0.0, 0.0], [0.0, 9.0, 0.0]]
            .map(|shift| json!({ "POSITION": card.accessor(&[shift; 4]) }));
        card.set(&format!("{PRIMITIVE}/targets"), [up, right]).set("meshes/0/weights", [1, 1]);
        animate(card, 0, "weights", "LINEAR", &[[0.0], [0.0], [0.0], [0.5]]);
    }),
    ("skin", |card| {
        // Half on a joint that stays. The weights do not sum to 1, and the mesh's own transform is void.
        skin(card, [[1.5, 1.5, 0.0, 0.0]; 4]);
        card.set("nodes/0/translation", [0, 9, 0]);
        animate(card, 2, "translation", "LINEAR", &[[0.0, 0.0, 5.0], [4.0, 0.0, 5.0]]);
    }),
    ("eight joints", |card| {
        skin(card, [[0.5, 0.0, 0.0, 0.0]; 4]);
        card.attribute("JOINTS_1", &[[0u16, 0, 0, 1]; 4]).attribute("WEIGHTS_1", &[[0f32, 0.0, 0.0, 0.5]; 4]);
        animate(card, 2, "translation", "LINEAR", &[[0.0, 0.0, 5.0], [4.0, 0.0, 5.0]]);
    }),
];

/// Adds an animation with keys at times 0 and 2.
pub fn animate<const N: usize>(
    card: &mut Model,
    node: usize,
    path: &str,
    interpolation: &str,
    values: &[[f32; N]],
) {
    let (input, output) = (card.accessor(&[[0f32], [2.0]]), card.accessor(values));
    let sampler = json!({ "input": input, "output": output, "interpolation": interpolation });
    let channel = json!({ "sampler": 0, "target": { "node": node, "path": path } });
    card.push("animations", json!({ "name": path, "samplers": [sampler], "channels": [channel] }));
}

/// Binds the card to nodes 1 and 2, which rest at z = 0 and z = 5.
fn skin(card: &mut Model, weights: [[f32; 4]; 4]) {
    let inverse = [0.0, -5.0].map(|z| glam::Mat4::from_translation(Vec3::Z * z).to_cols_array());
    let skin = json!({ "joints": [1, 2], "inverseBindMatrices": card.accessor(&inverse) });
    card.attribute("JOINTS_0", &[[0u8, 1, 0, 0]; 4]).attribute("WEIGHTS_0", &weights);
    card.set("skins", [skin]).set("nodes/0/skin", 0).set("scenes/0/nodes", [0, 1]);
    card.set("nodes/1/children", [2]).set("nodes/2/translation", [0, 0, 5]);
}

fn at(renderer: &mut Renderer, options: &str) -> String {
    letters(&draw(renderer, &format!("{FRONT} method=fastatlas {options}")))
}

/// The GPU's vertices in the last frame lie where the CPU puts them.
pub fn assert_vertices_match_the_twin(renderer: &Renderer, animation: usize, time: f32) {
    let (scene, vertices) =
        (&renderer.scene.model, renderer.read::<Vertex>(&renderer.scene.vertices.scene_vertices));
    let pose = scene.pose(crate::settings::Clip::One(animation), time);
    for part in &scene.rig.deformations {
        for number in 0..part.vertices {
            let (found, expected) = (
                vertices[(part.first_vertex + number) as usize].position,
                scene.deformed(&pose, part, number),
            );
            assert!(
                found.distance(expected) <= 1e-5 * expected.length().max(scene.bounds.radius()),
                "{found} for {expected}"
            );
        }
    }
}

#[test]
fn time_moves_nodes_skins_and_morph_targets_without_making_buffers() {
    let viewer = Viewer::new();
    for (name, change) in SLIDES {
        let mut renderer = viewer.open(Model::card_with(change).load().unwrap());
        assert_eq!(at(&mut renderer, ""), CARD, "{name}");
        assert_eq!(block_on(renderer.figures()).unwrap().atlas.unwrap().charts, 1);
        let before = renderer.created();
        // Time loops after the end, which itself can be reached.
        for (time, expected) in [(1.0, RIGHT), (2.0, "..../...R/...B/...."), (5.0, RIGHT), (0.0, CARD)] {
            assert_eq!(at(&mut renderer, &format!("time={time}")), expected, "{name} at {time}");
            assert_vertices_match_the_twin(&renderer, 0, time);
            assert_eq!(block_on(renderer.figures()).unwrap().missing_pixels, 0);
        }
        assert_eq!(renderer.created(), before, "{name}");
    }
}

#[test]
fn the_animation_setting_chooses_one() {
    let mut card = Model::card_with(SLIDES[0].1);
    animate(&mut card, 0, "translation", "STEP", &[[0.0, 1.0, 0.0], [9.0; 3]]);
    // Half a turn, which is a quarter at time 1.
    animate(&mut card, 0, "rotation", "LINEAR", &[[0.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1e-3]]);
    animate(&mut card, 0, "scale", "LINEAR", &[[1.0; 3], [3.0; 3]]);
    let scene = card.load().unwrap();
    assert_eq!((scene.duration(), scene.rig.animations[2].name.as_str()), (2.0, "rotation"));
    let mut renderer = Viewer::new().open(scene);
    for (index, expected) in [RIGHT, UP, "..../.GY./.RB./....", "RRGG/RRGG/BBYY/BBYY"].iter().enumerate() {
        assert_eq!(at(&mut renderer, &format!("time=1 animation={index}")), *expected);
    }
    let error = renderer.render(&settings("animation=4")).unwrap_err().to_string();
    assert!(error.contains("no animation 4"), "{error}");
    assert_eq!(at(&mut renderer, "time=1"), RIGHT);
}

#[test]
fn a_deformed_surface_is_lit_like_a_rigid_one() {
    let viewer = Viewer::new();
    let (turn, stretch) = (glam::Quat::from_rotation_y(0.6).to_array(), [1.0, 1.0, 0.25]);
    let normal = Vec3::new(0.0, 0.6, 0.8);
    for with_normals in [true, false] {
        let mut rigid = Model::card();
        rigid.set("materials/0/normalTexture/index", 0).attribute("TANGENT", &[[1f32, 0.0, 0.0, 1.0]; 4]);
        let mut deformed = rigid.clone();
        rigid
            .attribute("NORMAL", &[normal.to_array(); 4])
            .set("nodes/0/rotation", turn)
            .set("nodes/0/scale", stretch);

        let tilt = deformed.accessor(&[(normal - Vec3::Z).to_array(); 4]);
        deformed.set(&format!("{PRIMITIVE}/targets/0/NORMAL"), tilt).set("nodes/0/weights", [1]);
        skin(&mut deformed, [[1.0, 0.0, 0.0, 0.0]; 4]);
        deformed.set("nodes/1/rotation", turn).set("nodes/1/scale", stretch);
        for card in [&mut rigid, &mut deformed].into_iter().filter(|_| !with_normals) {
            card.remove(&format!("{PRIMITIVE}/attributes"), "NORMAL");
        }
        let error = difference(&viewer.front(&deformed), &viewer.front(&rigid));
        assert!(error < 0.2, "with normals {with_normals}: {error}");
    }
}

#[test]
fn a_skinned_model_is_framed_where_its_joints_put_it() {
    let (viewer, mut card) = (Viewer::new(), Model::card());
    skin(&mut card, [[0.0, 1.0, 0.0, 0.0]; 4]);
    card.set("nodes/1/scale", [0.01; 3]).set("nodes/1/translation", [70, 0, 0]);
    let [skinned, plain] = [card, Model::card()].map(|model| viewer.picture(model.load().unwrap(), ""));
    assert!(difference(&skinned, &plain) < 0.05);
}

#[test]
fn a_model_that_grows_from_nothing_is_framed_at_full_size() {
    let scene = Model::card_with(|card| animate(card, 0, "scale", "LINEAR", &[[0.0; 3], [1.0; 3]])).load();
    assert_eq!(letters(&Viewer::new().picture(scene.unwrap(), "time=2")), FRAMED_CARD);
}

#[test]
fn the_sun_still_shines_where_an_animation_ends() {
    let viewer = Viewer::new();
    let sinking =
        Model::card_with(|card| animate(card, 0, "translation", "LINEAR", &[[0.0, 30.0, 0.0], [0.0; 3]]));
    let sunk = viewer.picture(sinking.load().unwrap(), &format!("{FRONT} time=2"));
    assert!(difference(&sunk, &viewer.front(&Model::card())) < 0.05);
}

#[test]
fn a_faulty_channel_is_left_out_with_a_warning() {
    let scene =
        Model::card_with(|card| animate(card, 0, "scale", "LINEAR", &[[f32::NAN; 3]; 2])).load().unwrap();
    assert!(scene.warnings.concat().contains("animation \"scale\" is left out"));
    assert_eq!(letters(&Viewer::new().picture(scene, FRONT)), CARD);
}
