//! Real files, from the folder that `FASTATLAS_CORPUS` names.

use std::path::PathBuf;

use crate::scene::{LoadOptions, Scene, decode_image};

fn corpus() -> Option<PathBuf> {
    std::env::var_os("FASTATLAS_CORPUS").map(PathBuf::from)
}

#[test]
fn every_model_in_the_manifest_behaves_as_expected() {
    let Some(corpus) = corpus() else { return };
    let manifest = std::fs::read_to_string(corpus.join("manifest.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = manifest.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let (path, triangles, expect) = (row[0], row[6], row[10]);
        match Scene::open(&corpus.join(path), &LoadOptions::default()) {
            Ok(scene) => {
                assert_ne!(expect, "refuse", "{path}");
                assert_eq!(scene.triangles().to_string(), triangles, "{path}");
                assert!(!scene.warnings.concat().contains("left out"), "{path}: {:?}", scene.warnings);
                for image in &scene.images {
                    assert_eq!(pollster::block_on(decode_image(image, 8192)).err(), None, "{path}");
                }
            }
            Err(error) => assert_ne!(expect, "load", "{path}: {error}"),
        }
    }
}
