//! The command reads nothing outside the model's folder unless told to, and fetches nothing.
#![cfg(all(feature = "command", not(target_arch = "wasm32")))]

use std::fs;
use std::net::TcpListener;
use std::path::PathBuf;
use std::process::Command;

use serde_json::json;

/// A folder that holds `private.bin` and `private.png`, and beside them the model's folder.
struct Home(tempfile::TempDir);

impl Home {
    fn new() -> Self {
        let home = Self(tempfile::tempdir().unwrap());
        let triangle: Vec<u8> =
            [0f32, 0., 0., 1., 0., 0., 0., 1., 0.].iter().flat_map(|x| x.to_le_bytes()).collect();
        fs::create_dir(home.path("model")).unwrap();
        fs::write(home.path("private.bin"), &triangle).unwrap();
        fs::write(home.path("model/own.bin"), &triangle).unwrap();
        image::RgbImage::new(1, 1).save(home.path("private.png")).unwrap();
        home
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Renders a triangle that names these files. Gives the exit code and standard error.
    fn render(&self, buffer: &str, image: &str, flags: &[&str]) -> (i32, String) {
        let model = json!({
            "asset": { "version": "2.0" },
            "nodes": [{ "mesh": 0 }],
            "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "material": 0 }] }],
            "materials": [{ "emissiveTexture": { "index": 0 } }],
            "textures": [{ "source": 0 }],
            "images": [{ "uri": image }],
            "accessors": [{ "bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 3 }],
            "bufferViews": [{ "buffer": 0, "byteLength": 36 }],
            "buffers": [{ "uri": buffer, "byteLength": 36 }],
        });
        fs::write(self.path("model/model.gltf"), model.to_string()).unwrap();
        self.run("model/model.gltf", flags)
    }

    fn run(&self, scene: &str, flags: &[&str]) -> (i32, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fastatlas"));
        command.args(["render", scene, "--size", "16x16", "--method", "forward", "--out", "frame.png"]);
        let output = command.args(flags).current_dir(self.0.path()).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
    }
}

#[test]
fn files_outside_the_models_folder_need_a_flag() {
    let home = Home::new();
    let mut uris = ["../private.bin", "..\\private.bin", "%2e%2e%2fprivate.bin"].map(String::from).to_vec();
    uris.push(home.path("private.bin").display().to_string());
    #[cfg(unix)]
    for (link, target, uri) in [("link.bin", "../private.bin", "link.bin"), ("up", "..", "up/private.bin")] {
        std::os::unix::fs::symlink(target, home.path("model").join(link)).unwrap();
        uris.push(uri.into());
    }
    for uri in &uris {
        let (code, message) = home.render(uri, "../private.png", &[]);
        assert!(code == 1 && message.contains("--allow-outside"), "{uri}: {message}");
        assert!(!home.path("frame.png").exists());
    }

    let (code, message) = home.render("own.bin", "../private.png", &[]);
    assert!(code == 0 && message.contains("private.png is outside the model's folder"), "{message}");
    let (code, message) = home.render("../private.bin", "../private.png", &["--allow-outside"]);
    assert!(code == 0 && !message.contains("private"), "{message}");
}

#[test]
fn nothing_is_fetched() {
    let (home, server) = (Home::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    server.set_nonblocking(true).unwrap();
    let url = format!("http://{}/file", server.local_addr().unwrap());
    for (expected, (code, message)) in [
        (1, home.run(&url, &[])),
        (1, home.render(&url, &url, &["--allow-outside"])),
        (0, home.render("own.bin", &url, &[])),
    ] {
        assert!(code == expected && message.contains("fetches nothing"), "{message}");
    }
    assert_eq!(server.accept().unwrap_err().kind(), std::io::ErrorKind::WouldBlock);
}
