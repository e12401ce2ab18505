//! A folder with a small level in it, and the program run there.

use std::path::PathBuf;
use std::process::Command;

use image::{Rgb, RgbImage, RgbaImage};
use inkstage::render::Difference;
use tempfile::TempDir;

/// A pyramid on a floor, both in one texture.
const MODEL: &str = "mtllib yard.mtl\nusemtl clay\n\
    v -2 0 -2\nv -2 0 2\nv 2 0 2\nv 2 0 -2\nv -1 0 -1\nv -1 0 1\nv 1 0 1\nv 1 0 -1\nv 0 2 0\n\
    vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n\
    f 1/1 2/2 3/3 4/4\nf 5/1 6/2 9/3\nf 6/1 7/2 9/3\nf 7/1 8/2 9/3\nf 8/1 5/2 9/3\n";

pub const LEVEL: &str = r#"version = 1
model = [{ file = "yard.obj" }]
camera = { eye = [3, 2, 4], target = [0, 0.5, 0] }
tour = [{ eye = [3, 2, 4], target = [0, 0.5, 0] }, { eye = [-4, 3, 3], target = [0, 1, 0] }]
light = [{ kind = "point", position = [2, 3, 1], radius = 4, flicker = 0.8 }]
"#;

/// These spare a test the baking of light.
pub const QUICK: &str = "--light 1,1,0.4 --size 320x240";

pub struct Yard {
    folder: TempDir,
    /// What chooses the driver and the display.
    pub environment: Vec<(&'static str, String)>,
}

impl Yard {
    pub fn new() -> Self {
        let yard = Self { folder: tempfile::tempdir().unwrap(), environment: Vec::new() };
        yard.save("yard.obj", MODEL);
        yard.save("yard.mtl", "newmtl clay\nmap_Kd clay.png\n");
        yard.save("yard.toml", LEVEL);
        yard.paint([255, 200, 120]);
        yard
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Saves as editors do, by renaming.
    pub fn save(&self, name: &str, text: &str) {
        std::fs::write(self.path("draft"), text).unwrap();
        std::fs::rename(self.path("draft"), self.path(name)).unwrap();
    }

    /// Gives the texture checks of this colour.
    pub fn paint(&self, color: [u8; 3]) {
        let check =
            |x: u32, y: u32| Rgb(if (x / 4 + y / 4).is_multiple_of(2) { color } else { [200; 3] });
        RgbImage::from_fn(16, 16, check).save(self.path("draft.png")).unwrap();
        std::fs::rename(self.path("draft.png"), self.path("clay.png")).unwrap();
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_inkstage"));
        for name in ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"] {
            command.env_remove(name);
        }
        command.envs(self.environment.clone()).current_dir(self.folder.path());
        command.args(arguments.split_whitespace());
        command
    }

    /// What a command that must succeed prints.
    pub fn run(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(
            output.status.success(),
            "{arguments}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    /// The error of a command that must fail.
    pub fn refusal(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{arguments}");
        String::from_utf8(output.stderr).unwrap()
    }

    pub fn picture(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    pub fn render(&self, arguments: &str) -> RgbaImage {
        self.run(&format!("render {arguments} -o rendered.png"));
        self.picture("rendered.png")
    }
}

/// Whether 99.9% of the pixels are within 2/255.
pub fn alike(a: &RgbaImage, b: &RgbaImage) -> bool {
    Difference::between(a, b).is_some_and(|difference| difference.share_over(2) <= 0.001)
}

pub fn is_colored(pixel: &image::Rgba<u8>) -> bool {
    pixel[0].abs_diff(pixel[2]) > 16
}
