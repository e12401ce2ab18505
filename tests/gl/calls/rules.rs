//! What each card allows, from the specifications. Nothing here comes from the crate's `Caps`.
//!
//! The registry says which calls and enums exist. The rules add what only the specifications'
//! text says: where an old enum gained a new use, and how large things may be.

use std::collections::HashMap;
use std::ffi::CString;

use inkstage::backend::Card;

use super::registry::{Defined, value};
use super::spy::{Arg, Call, Pose};

pub struct Rules {
    renderer: &'static str,
    /// Of GL 1.
    minor: u32,
    units: u32,
    max_texture_size: u32,
    extensions: &'static [&'static str],
    defined: Defined,
    /// The active unit, and each unit's `glTexEnv` settings in this frame.
    unit: u32,
    env: HashMap<(u32, u32), u32>,
}

const MULTITEXTURE: &str = "GL_ARB_multitexture";
const ADD: &str = "GL_EXT_texture_env_add";
const COMBINE: &str = "GL_EXT_texture_env_combine";
const COMBINE3: &str = "GL_ATI_texture_env_combine3";
const COMBINE4: &str = "GL_NV_texture_env_combine4";
const CROSSBAR: &str = "GL_ARB_texture_env_crossbar";

type Verdict = Result<(), &'static str>;

fn require(holds: bool, otherwise: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise) }
}

fn is(found: u32, names: &[&str]) -> bool {
    names.iter().any(|name| value(name) == found)
}

impl Rules {
    pub fn of(card: Card) -> Self {
        let (renderer, minor, units, max_texture_size, extensions): (_, _, _, _, &[&str]) =
            match card.name() {
                "gdi" => ("GDI Generic", 1, 1, 1024, &[]),
                "voodoo3" => ("Voodoo3", 2, 2, 256, &[MULTITEXTURE, ADD]),
                "tnt2" => ("RIVA TNT2/AGP", 2, 2, 1024, &[MULTITEXTURE, ADD, COMBINE, COMBINE4]),
                "geforce2" => ("GeForce2 GTS/AGP", 3, 2, 2048, &[COMBINE4, CROSSBAR]),
                "radeon7000" => ("Radeon 7000 DDR", 3, 3, 2048, &[COMBINE3, CROSSBAR]),
                "i915" => ("Intel 915G", 4, 8, 2048, &[]),
                other => panic!("there are no rules for the card {other}"),
            };
        let versions = (0..=minor).map(|minor| format!("GL_VERSION_1_{minor}"));
        let parts = Vec::from_iter(versions.chain(extensions.iter().map(|name| name.to_string())));
        let (defined, env) = (Defined::by(&parts), HashMap::new());
        Self { renderer, minor, units, max_texture_size, extensions, defined, unit: 0, env }
    }

    /// How the card describes itself.
    pub fn pose(&self) -> Pose {
        let text = |text: &str| CString::new(text).unwrap();
        Pose {
            version: text(&format!("1.{}.0 Mesa", self.minor)),
            renderer: text(self.renderer),
            extensions: text(&self.extensions.join(" ")),
            units: self.units as i32,
            max_texture_size: self.max_texture_size as i32,
        }
    }

    /// Each of `calls` that the card would refuse or get wrong, once, with the reason.
    pub fn violations(&mut self, calls: &[Call]) -> Vec<String> {
        let broken = |call: &Call| Some(format!("{call}: {}", self.check(call).err()?));
        let mut found = Vec::from_iter(calls.iter().filter_map(broken));
        found.sort();
        found.dedup();
        found
    }

    fn has(&self, extension: &str) -> bool {
        self.extensions.contains(&extension)
    }

    fn check(&mut self, call: &Call) -> Verdict {
        require(self.defined.calls.contains(call.name.as_str()), "the card has no such call")?;
        for arg in &call.args {
            if let Arg::Enum(name) = *arg {
                require(self.defined.enums.contains(&name), "the card has no such enum")?;
                let unit = name.wrapping_sub(value("GL_TEXTURE0"));
                require(unit < self.units || unit >= 32, "the card has no such unit")?;
            }
        }
        match call.name.trim_end_matches("ARB") {
            "glActiveTexture" => self.unit = call.arg(0) - value("GL_TEXTURE0"),
            "glTexImage1D" => self.size(call.arg(1), [call.arg(3), 1])?,
            "glTexImage2D" => self.size(call.arg(1), [call.arg(3), call.arg(4)])?,
            "glTexImage3D" => {
                self.size(call.arg(1), [call.arg(3), call.arg(4)])?;
                self.size(call.arg(1), [call.arg(5), 1])?;
            }
            "glCopyTexImage2D" => self.size(call.arg(1), [call.arg(5), call.arg(6)])?,
            "glBlendFunc" => self.blend(call.arg(0), call.arg(1))?,
            "glTexEnvi" | "glTexEnvfv" if !is(call.arg(1), &["GL_TEXTURE_ENV_COLOR"]) => {
                self.env.insert((self.unit, call.arg(1)), call.arg(2));
                self.tex_env(call.arg(1), call.arg(2))?;
            }
            // A frame's settings end with it.
            "glPopClientAttrib" => self.env.clear(),
            "glDrawArrays" | "glDrawElements" => {
                (0..self.units).try_for_each(|unit| self.combiner(unit))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// GL 1.4, section 3.8.1.
    fn size(&self, level: u32, sides: [u32; 2]) -> Verdict {
        require(sides.iter().all(|side| side.is_power_of_two()), "a side is no power of two")?;
        let most = self.max_texture_size >> level;
        require(sides.iter().all(|&side| side <= most), "the card has no texture so large")
    }

    /// GL 1.3, tables 4.1 and 4.2. GL 1.4 made the two alike.
    fn blend(&self, source: u32, destination: u32) -> Verdict {
        let squares = is(source, &["GL_SRC_COLOR", "GL_ONE_MINUS_SRC_COLOR"])
            || is(destination, &["GL_DST_COLOR", "GL_ONE_MINUS_DST_COLOR"]);
        require(!squares || self.minor >= 4, "a colour is its own factor only from GL 1.4")
    }

    fn tex_env(&self, name: u32, setting: u32) -> Verdict {
        let among = |first: &str| (0..4).any(|index| name == value(first) + index);
        if is(name, &["GL_TEXTURE_ENV_MODE"]) && is(setting, &["GL_ADD"]) {
            require(self.minor >= 3 || self.has(ADD), "the card has no mode ADD")
        } else if is(name, &["GL_ALPHA_SCALE"]) {
            require(self.minor >= 3 || self.has(COMBINE), "the card has no COMBINE")
        } else if is(name, &["GL_COMBINE_ALPHA"]) {
            require(!is(setting, &["GL_DOT3_RGB", "GL_DOT3_RGBA"]), "DOT3 is no alpha function")
        } else if among("GL_OPERAND0_ALPHA") {
            require(is(setting, &["GL_SRC_ALPHA", "GL_ONE_MINUS_SRC_ALPHA"]), "alpha has no colour")
        } else if !among("GL_SOURCE0_RGB") && !among("GL_SOURCE0_ALPHA") {
            Ok(())
        } else if is(setting, &["GL_ZERO"]) {
            require(self.has(COMBINE3) || self.has(COMBINE4), "the card has no source ZERO")
        } else if is(setting, &["GL_ONE"]) {
            require(self.has(COMBINE3), "the card has no source ONE")
        } else {
            let own =
                is(setting, &["GL_TEXTURE", "GL_CONSTANT", "GL_PRIMARY_COLOR", "GL_PREVIOUS"]);
            let crossbar = self.minor >= 4 || self.has(CROSSBAR) || self.has(COMBINE4);
            require(own || crossbar, "the card has no crossbar")
        }
    }

    /// The settings of a unit that are only wrong together.
    fn combiner(&self, unit: u32) -> Verdict {
        let setting =
            |name: &str, default: u32| *self.env.get(&(unit, value(name))).unwrap_or(&default);
        let mode = setting("GL_TEXTURE_ENV_MODE", value("GL_MODULATE"));
        let four = is(mode, &["GL_COMBINE4_NV"]);
        if !four && !is(mode, &["GL_COMBINE"]) {
            return Ok(());
        }
        for [function, scale, third] in [
            ["GL_COMBINE_RGB", "GL_RGB_SCALE", "GL_OPERAND2_RGB"],
            ["GL_COMBINE_ALPHA", "GL_ALPHA_SCALE", "GL_OPERAND2_ALPHA"],
        ] {
            let function = setting(function, value("GL_MODULATE"));
            let sum = is(function, &["GL_ADD", "GL_ADD_SIGNED"]);
            require(sum || !four, "COMBINE4 has only ADD and ADD_SIGNED")?;
            let by_alpha = is(setting(third, value("GL_SRC_ALPHA")), &["GL_SRC_ALPHA"]);
            let legal = self.minor >= 3 || by_alpha || !is(function, &["GL_INTERPOLATE"]);
            require(legal, "EXT combine interpolates by SRC_ALPHA alone")?;
            let halved = is(function, &["GL_ADD_SIGNED"]) && setting(scale, 1) == 4;
            require(!halved || !self.renderer.contains("TNT"), "the card runs this scale 4 as 2")?;
        }
        Ok(())
    }
}
