//! Running the program in a folder of its own, and measuring its pictures.

use std::path::{Path, PathBuf};
use std::process::Command;

use image::{GrayImage, RgbaImage};
use inkstage::render::Difference;
use tempfile::TempDir;

/// A white square from -1 to 1 that faces +z, with UVs from 0 to 1.
const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvn 0 0 1\n\
                      f 1/1/1 2/2/1 3/3/1 4/4/1\n";

const OFF_SCREEN: [&str; 7] =
    ["render", "compare", "conform", "convert", "screen", "bench", "info"];

pub struct Desk {
    folder: TempDir,
    /// What chooses the driver and the display.
    pub environment: Vec<(&'static str, String)>,
}

pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub errors: String,
}

impl Desk {
    /// A folder that holds square.obj.
    pub fn new() -> Self {
        let desk = Self { folder: tempfile::tempdir().unwrap(), environment: Vec::new() };
        desk.write("square.obj", SQUARE);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// The program. Words are parted by spaces. A command that might open a window has no display but
    /// that of `environment`. The others keep the X display, which they need where there is no EGL.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_inkstage"));
        command.current_dir(self.folder.path()).args(words.split_whitespace());
        command.env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
        if !words.split_whitespace().next().is_some_and(|first| OFF_SCREEN.contains(&first)) {
            command.env_remove("DISPLAY");
        }
        command.envs(self.environment.clone());
        command
    }

    pub fn run(&self, words: &str) -> Outcome {
        outcome(&mut self.command(words))
    }

    /// What a command that must succeed prints.
    #[track_caller]
    pub fn ok(&self, words: &str) -> String {
        let outcome = self.run(words);
        assert_eq!(outcome.status, 0, "{words}: {}{}", outcome.out, outcome.errors);
        outcome.out
    }

    /// The error of a command that must fail.
    #[track_caller]
    pub fn refusal(&self, words: &str) -> String {
        let outcome = self.run(words);
        assert_eq!(outcome.status, 2, "{words}");
        outcome.errors
    }

    #[track_caller]
    pub fn json(&self, words: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("{words} --json"))).unwrap()
    }

    pub fn image(&self, name: &str) -> RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    #[track_caller]
    pub fn render(&self, words: &str) -> RgbaImage {
        self.ok(&format!("render {words} -o out.png"));
        self.image("out.png")
    }
}

pub fn outcome(command: &mut Command) -> Outcome {
    let output = command.output().unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Outcome { status: output.status.code().unwrap(), out, errors }
}

pub fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn grey(picture: RgbaImage) -> GrayImage {
    image::DynamicImage::from(picture).into_luma8()
}

/// The flag for a light at which N.L is `cosine` on the square.
pub fn light(cosine: f64) -> String {
    format!("--light {},0,{cosine}", (1.0 - cosine * cosine).sqrt())
}

/// Whether 99.9% of the pixels are within 2/255.
pub fn alike(a: &RgbaImage, b: &RgbaImage) -> bool {
    Difference::between(a, b).is_some_and(|difference| difference.share_over(2) <= 0.001)
}

pub fn is_colored(pixel: &image::Rgba<u8>) -> bool {
    pixel[0].abs_diff(pixel[2]) > 16
}
