//! A small level, and edits to it.

use image::{Rgb, RgbImage};

use crate::program::Desk;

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

impl Desk {
    /// A folder that holds yard.toml, with its model and its texture.
    pub fn with_yard() -> Self {
        let yard = Self::new();
        yard.save("yard.obj", MODEL);
        yard.save("yard.mtl", "newmtl clay\nmap_Kd clay.png\n");
        yard.save("yard.toml", LEVEL);
        yard.paint([255, 200, 120]);
        yard
    }

    /// Saves as editors do, by renaming.
    pub fn save(&self, name: &str, text: &str) {
        self.write("draft", text);
        std::fs::rename(self.path("draft"), self.path(name)).unwrap();
    }

    /// Gives the texture checks of this colour.
    pub fn paint(&self, color: [u8; 3]) {
        let check =
            |x: u32, y: u32| Rgb(if (x / 4 + y / 4).is_multiple_of(2) { color } else { [200; 3] });
        RgbImage::from_fn(16, 16, check).save(self.path("draft.png")).unwrap();
        std::fs::rename(self.path("draft.png"), self.path("clay.png")).unwrap();
    }
}
