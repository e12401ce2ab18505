//! The level file: the camera, the tour, the lights and each material's screen.

use glam::DVec3;

use crate::furniture::Lamp;
use crate::texture::strokes::LAYERS;

/// One key of the tour.
pub struct Key {
    pub sight: &'static str,
    pub eye: [f64; 3],
    pub target: [f64; 3],
    /// The time to the next key.
    pub seconds: f64,
}

const fn key(sight: &'static str, eye: [f64; 3], target: [f64; 3], seconds: f64) -> Key {
    Key { sight, eye, target, seconds }
}

/// A loop, whose first key is the opening view.
pub const TOUR: [Key; 15] = [
    key("The nave", [0.45, 1.55, 7.4], [-1.4, 4.2, -6.0], 5.0),
    key("The vault", [0.1, 1.9, 2.8], [0.0, 9.5, -3.5], 5.0),
    key("The apse", [0.0, 1.9, -2.6], [0.0, 4.6, -11.0], 4.0),
    key("The altar", [0.9, 2.1, -6.4], [-0.3, 2.6, -11.0], 4.0),
    key("The south aisle", [0.4, 1.9, -6.1], [6.0, 3.2, -3.6], 4.0),
    key("The rose", [-1.5, 1.8, -5.9], [0.8, 6.6, 8.0], 5.0),
    key("The north aisle", [-4.9, 1.7, -6.1], [-6.0, 2.8, 1.0], 4.0),
    key("The sacristy's door", [-5.4, 1.7, -2.4], [-11.0, 1.8, -2.0], 4.0),
    key("The sacristy", [-8.4, 1.7, -2.0], [-11.5, 1.7, -2.9], 4.0),
    key("The chest", [-9.5, 1.7, -3.0], [-9.9, 1.3, 1.0], 4.0),
    key("Out of the sacristy", [-9.4, 1.7, -2.2], [-4.0, 2.0, -1.7], 4.0),
    key("Back in the aisle", [-5.9, 1.7, -1.9], [-1.0, 3.4, 1.0], 4.0),
    key("The font", [-5.2, 1.7, 2.0], [-5.2, 2.2, 8.0], 4.0),
    key("Through the arcade", [-4.7, 2.1, 6.1], [2.0, 3.8, 5.4], 4.0),
    key("The west end", [-1.9, 1.8, 6.7], [2.5, 4.4, -2.0], 4.0),
];

const FOV: f64 = 63.0;

const SKY: &str = r#"
# A low sun in the south, through the windows.
[[light]]
kind = "directional"
from = [1.0, 0.47, 0.17]
color = [0.92, 0.95, 1.0]
intensity = 1.6
"#;

const LOOK: &str = r#"outline = { ink = 1.7, woodcut = 1.9, comic = 1.6, halftone = 1.3, toon = 1.3, dots = 1.3, cel = 1.2, fractal = 1.3 }
screen.gem = "hatching"

[settings]
"ink.contrast" = 1.3
"ink.exposure" = 0.75
"ink.spacing" = 4
woodcut = { exposure = 0.78, contrast = 1.25 }
comic.spacing = 4
gem = { exposure = 0.62, contrast = 0.55, lightest = 0.75, tiling = 3 }
halftone = { tiling = 14, penumbra = 0.004, out_min = 0.05, out_max = 0.9 }
toon = { exposure = 1.7, shadow_tint = "343056", steps = 3, step_width = 0.2, cutoff = 0.1, specular_size = 0 }
dots = { exposure = 1.1, scale = 0.005, shade = "484270", range = [-0.1, 0.62], soften = 1 }
fractal = { exposure = 1.25, contrast = 1.2, spacing = 3.5 }
"#;

const SCREENS: &str = r#"
# The vault and the windows use their own textures, in grey, as screens. A window has no light but
# its own, so its exposure decides which panes are inked.
[material.vault]
screen.gem = "texture"
settings = { gem.tiling = 1, ink.exposure = 0.56, woodcut.exposure = 0.58 }
WINDOWS
# Dressed stone is left to the strokes, which its joints would only chop up.
[material.stone]
texture = "blank.png"

[material.tracery]
texture = "blank.png"
settings.gem.exposure = 0.3

# `gem` draws the light alone, so dark materials get less of it.
[material.oak]
settings = { gem.exposure = 0.52, ink.exposure = 0.68 }

[material.iron]
settings.gem.exposure = 0.1

# A soft glow has no place in a drawing, so the candles get rays.
[material.glow]
texture = "glow-ink.png"
settings.exposure = 1

[material.flame]
settings.exposure = 1
"#;

fn window(material: &str) -> String {
    format!(
        "\n[material.{material}]\n\
         screen = {{ gem = \"texture\", ink = \"texture\", woodcut = \"texture\" }}\n\
         settings = {{ gem.tiling = 1, gem.exposure = 0.7, ink.exposure = 0.6, woodcut.exposure = 0.6 }}\n"
    )
}

fn triple(value: impl Into<DVec3>) -> String {
    format!("{:?}", ((value.into() * 1000.0).round() / 1000.0 + 0.0).to_array())
}

/// The text of the level file.
pub fn text(lamps: &[Lamp]) -> String {
    let view = |key: &Key| format!("eye = {}\ntarget = {}\n", triple(key.eye), triple(key.target));
    let mut text = format!("{}\nversion = 1\nambient = [0.13, 0.14, 0.19]\n", crate::NOTICE);
    text += LOOK;
    text += "\n[[model]]\nfile = \"chapel.obj\"\n";
    text += &format!("\n[camera]\n{}fov = {FOV:?}\n", view(&TOUR[0]));
    for key in &TOUR {
        text += &format!("\n# {}\n[[tour]]\n{}seconds = {:?}\n", key.sight, view(key), key.seconds);
    }
    text += SKY;
    for Lamp { name, position, intensity, radius } in lamps {
        text += &format!(
            "\n# {name}\n[[light]]\nkind = \"point\"\nposition = {}\ncolor = [1.0, 0.8, 0.54]\n\
             intensity = {intensity:?}\nradius = {radius:?}\nflicker = 0.12\n",
            triple(*position),
        );
    }
    text +=
        "\n# Walls and floor have stroke layers: the joints first, then more and more hatching.";
    text += "\n# `ink` takes just the joints, and draws its own strokes on a blank ground.";
    for material in ["wall", "floor"] {
        let layers = LAYERS.map(|layer| format!("{material}-{layer}.png"));
        text += &format!(
            "\n[material.{material}]\nscreen.gem = {layers:?}\ndetail = {:?}\n\
             texture = \"blank.png\"\nsettings.gem.tiling = 1\n",
            &layers[..1]
        );
    }
    text + &SCREENS.replace("WINDOWS", &["glass", "grisaille", "rose"].map(window).concat())
}
