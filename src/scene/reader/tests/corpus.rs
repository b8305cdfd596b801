//! Real files, from the folder that `FASTATLAS_CORPUS` names.

use std::path::PathBuf;

use pollster::block_on;

use super::animation::assert_vertices_match_the_twin;
use super::viewer::*;
use crate::{LoadOptions, Scene, testing};

pub struct Row {
    pub path: PathBuf,
    pub bytes: u64,
    triangles: u64,
    expect: String,
}

pub fn manifest() -> Vec<Row> {
    let rows = testing::corpus_table("manifest.tsv").into_iter().map(|cells| {
        let [bytes, triangles] = ["bytes", "triangles"].map(|column| cells[column].parse().unwrap());
        Row {
            path: testing::corpus().join(&cells["path"]),
            bytes,
            triangles,
            expect: cells["expect"].clone(),
        }
    });
    rows.collect()
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn every_model_in_the_manifest_behaves_as_expected() {
    let viewer = Viewer::new();
    for Row { path, triangles, expect, .. } in manifest() {
        let name = path.display();
        let scene = match Scene::open(&path, &LoadOptions::default()) {
            Ok(scene) => scene,
            Err(error) => {
                assert_ne!(expect, "load", "{name}: {error}");
                continue;
            }
        };
        assert_ne!(expect, "refuse", "{name}");
        let time = scene.duration() * 0.4;
        let mut renderer = viewer.open(scene);
        draw(&mut renderer, &format!("size=128x96 atlas=512 method=fastatlas time={time}"));
        assert_vertices_match_the_twin(&renderer, 0, time);
        let figures = block_on(renderer.figures()).unwrap();
        assert_eq!((figures.triangles, figures.missing_pixels), (triangles, 0), "{name}");
        // This one's alpha cutoff is above 1.
        assert_eq!(figures.covered_pixels == 0, path.ends_with("Material_AlphaMask_03.gltf"), "{name}");
        assert!(!figures.warnings.concat().contains("left out"), "{name}: {:?}", figures.warnings);
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn the_median_model_covers_a_fifth_of_its_default_view() {
    let looks = testing::corpus_table("looks/looks.tsv").into_iter();
    let looks = looks.map(|row| testing::corpus().join("looks").join(&row["file"]));
    let (gpu, settings) = (testing::gpu(), settings("size=96x54 environment=sky"));
    let scenes = manifest().into_iter().map(|row| row.path).chain(looks);
    let covered = |mut scene: Scene| {
        // Only the outline counts, and decoding textures would be most of the test.
        scene
            .materials
            .iter_mut()
            .for_each(|material| (material.textures, material.extended) = Default::default());
        let mut renderer = testing::renderer(&gpu, scene);
        renderer.render(&settings).unwrap();
        block_on(renderer.figures()).unwrap().covered_pixels
    };
    let mut all: Vec<_> =
        scenes.filter_map(|path| Scene::open(&path, &LoadOptions::default()).ok()).map(covered).collect();
    all.sort_unstable();
    let median = f64::from(all[all.len() / 2]) / (96.0 * 54.0);
    println!("The median of {} models covers {median:.3}.", all.len());
    assert!(median >= 0.2, "{median}");
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn compressed_models_match_their_plain_twins() {
    const LOSSY_WEBP: f64 = 0.8;
    // With how far a vertex may lie from its twin, as a share of the scene's radius.
    let twins = [
        ("glTF-Draco/Box.gltf", "glTF/Box.gltf", 2e-3),
        ("glTF-Draco/RiggedFigure.gltf", "RiggedFigure.glb", 2e-3),
        ("glTF-Quantized/AnimatedMorphCube.gltf", "AnimatedMorphCube.glb", 2e-3),
        ("glTF-KHR-Meshopt/meshopt-no-fallback.gltf", "meshopt-fallback.gltf", 0.0),
        ("glTF-Meshopt/meshopt-no-fallback.gltf", "meshopt-fallback.gltf", 0.0),
        ("box-textured-separate.gltf", "box-textured-with-fallback.gltf", 0.0),
        ("littlest-tokyo.draco.glb", "littlest-tokyo.glb", 1e-5),
    ];
    let (viewer, rows) = (Viewer::new(), manifest());
    for (compressed, plain, tolerance) in twins {
        let path = |end| &rows.iter().find(|row| row.path.ends_with(end)).unwrap().path;
        let scenes =
            [Scene::open(path(compressed), &LoadOptions::default()).unwrap(), open_fallback(path(plain))];
        let options = format!("size=128x96 time={}", scenes[1].duration() * 0.4);
        let [found, expected] = scenes.each_ref().map(sorted_coordinates);
        assert_eq!(found.len(), expected.len(), "{compressed}");
        let worst = found.iter().zip(&expected).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
        assert!(worst <= tolerance * scenes[1].bounds.radius(), "{compressed}: {worst}");
        let [found, expected] = scenes.map(|scene| viewer.picture(scene, &options));
        let error = difference(&found, &expected);
        println!("{compressed}: vertices within {worst}, pixels within {error} on average");
        // The meshopt fallback has wrong normals: they were left in their octahedral form.
        let allowed = if plain.starts_with("box-textured") { LOSSY_WEBP } else { 0.1 };
        assert!(error < allowed || plain == "meshopt-fallback.gltf", "{compressed}: {error}");
    }
}

/// Opens a model as a reader without meshopt and WebP would, which takes its plain data.
fn open_fallback(path: &std::path::Path) -> Scene {
    let mut files = super::mutation::with_siblings(path);
    if let Ok(text) = std::str::from_utf8(&files.0[0].1) {
        files.0[0].1 =
            text.replace("EXT_meshopt", "OFF_meshopt").replace("EXT_texture", "OFF_texture").into();
    }
    files.load().unwrap()
}

/// All x, all y and all z of the triangles' corners, each sorted, since compression reorders triangles.
fn sorted_coordinates(scene: &Scene) -> Vec<f32> {
    let mut corners = Vec::new();
    for instance in &scene.instances {
        let indices =
            scene.meshes[instance.mesh].primitives.iter().flat_map(|primitive| primitive.indices.clone());
        let positions = indices.map(|index| scene.vertices[scene.indices[index as usize] as usize].position);
        corners.extend(positions.map(|position| instance.transform.transform_point3(position)));
    }
    let sorted = |axis: usize| {
        let mut values: Vec<f32> = corners.iter().map(|corner| corner[axis]).collect();
        values.sort_by(f32::total_cmp);
        values
    };
    [0, 1, 2].map(sorted).concat()
}
