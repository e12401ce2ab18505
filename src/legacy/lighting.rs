//! Lights, materials and the light model: section 2.14.

use std::ops::RangeInclusive;

use glam::{Mat3, Vec3, Vec4};

use super::error::{Checked, UNKNOWN_NAME, bad_enum, bad_value, named, nth, require};
use super::raster::face;
use super::state::State;
use super::{Legacy, Param, gl};
use crate::pipeline::{
    Attenuation, ColorMaterial, Light, Lighting, MAX_LIGHTS, Material, Spot, Tracked,
};

/// The cutoff of a light that is no spot.
const NO_CONE: f32 = 180.0;

/// A light as GL keeps it, in eye space.
#[derive(Clone, Copy)]
pub(super) struct LightState {
    /// Ambient, diffuse and specular.
    pub(super) colors: [Vec4; 3],
    pub(super) position: Vec4,
    pub(super) spot: Spot,
    /// Constant, linear and quadratic.
    pub(super) attenuation: [f32; 3],
}

impl LightState {
    fn new(color: Vec4) -> Self {
        Self {
            colors: [Vec4::W, color, color],
            position: Vec4::Z,
            spot: Spot { direction: Vec3::NEG_Z, cutoff: NO_CONE, exponent: 0.0 },
            attenuation: [1.0, 0.0, 0.0],
        }
    }

    pub(super) fn resolve(&self) -> Light {
        let [ambient, diffuse, specular] = self.colors.map(Vec4::truncate);
        if !self.position.is_finite() {
            // GL accepts a position that is no number, and the other lights must still shine.
            return Self { colors: [self.colors[0], Vec4::W, Vec4::W], ..Self::new(Vec4::W) }
                .resolve();
        }
        // GL accepts three zeros and divides by them, which saturates whatever the light reaches.
        let [constant, linear, quadratic] =
            if self.attenuation == [0.0; 3] { [1e-12, 0.0, 0.0] } else { self.attenuation };
        Light {
            position: self.position,
            ambient,
            diffuse,
            specular,
            attenuation: Attenuation { constant, linear, quadratic },
            spot: (self.spot.cutoff != NO_CONE).then_some(self.spot),
        }
    }
}

/// The material of one side, with the alphas that only a query reads.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Side {
    pub(super) ambient: Vec4,
    pub(super) diffuse: Vec4,
    pub(super) specular: Vec4,
    pub(super) emission: Vec4,
    pub(super) shininess: f32,
    /// Those of colour-index mode.
    pub(super) indices: [f32; 3],
}

impl Side {
    fn paint(&mut self, part: Tracked, color: Vec4) {
        match part {
            Tracked::Emission => self.emission = color,
            Tracked::Ambient => self.ambient = color,
            Tracked::Diffuse => self.diffuse = color,
            Tracked::Specular => self.specular = color,
            Tracked::AmbientAndDiffuse => (self.ambient, self.diffuse) = (color, color),
        }
    }

    pub(super) fn resolve(&self) -> Material {
        Material {
            ambient: self.ambient.truncate(),
            diffuse: self.diffuse,
            specular: self.specular.truncate(),
            emission: self.emission.truncate(),
            shininess: self.shininess,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct LightingState {
    pub(super) lamps: [LightState; MAX_LIGHTS],
    /// Front, then back.
    pub(super) sides: [Side; 2],
    pub(super) tracking: ColorMaterial,
    pub(super) ambient: Vec4,
    pub(super) local_viewer: bool,
    pub(super) two_sided: bool,
    pub(super) color_control: u32,
    pub(super) shade_model: u32,
}

impl Default for LightingState {
    fn default() -> Self {
        let grey = |level: f32| Vec3::splat(level).extend(1.0);
        let side = Side {
            ambient: grey(0.2),
            diffuse: grey(0.8),
            specular: Vec4::W,
            emission: Vec4::W,
            shininess: 0.0,
            indices: [0.0, 1.0, 1.0],
        };
        Self {
            lamps: std::array::from_fn(|i| {
                LightState::new(if i == 0 { Vec4::ONE } else { Vec4::W })
            }),
            sides: [side; 2],
            tracking: ColorMaterial::default(),
            ambient: grey(0.2),
            local_viewer: false,
            two_sided: false,
            color_control: gl::SINGLE_COLOR,
            shade_model: gl::SMOOTH,
        }
    }
}

impl LightingState {
    fn track(&mut self, color: Vec4) {
        for (side, back) in self.sides.iter_mut().zip([false, true]) {
            if let Some(part) = self.tracking.on(back) {
                side.paint(part, color);
            }
        }
    }
}

impl State {
    /// Under `COLOR_MATERIAL` the current colour is written into the material, and stays there
    /// when tracking stops.
    #[inline]
    pub(super) fn track_color(&mut self) {
        if self.on(gl::COLOR_MATERIAL) {
            self.lighting.track(self.current.color);
        }
    }

    pub(super) fn lights(&self) -> [Option<Light>; MAX_LIGHTS] {
        let lit = self.on(gl::LIGHTING);
        std::array::from_fn(|i| {
            (lit && self.on(gl::LIGHT0 + i as u32)).then(|| self.lighting.lamps[i].resolve())
        })
    }

    /// The lighting without its lights.
    pub(super) fn light_model(&self) -> Option<Lighting> {
        if !self.on(gl::LIGHTING) {
            return None;
        }
        let (mut state, tracks) = (self.lighting, self.on(gl::COLOR_MATERIAL));
        if tracks {
            // The vertices carry this part, so a change of colour must not end the batch.
            state.track(Vec4::ONE);
        }
        Some(Lighting {
            lights: Vec::new(),
            ambient: state.ambient.truncate(),
            front: state.sides[0].resolve(),
            back: state.sides[usize::from(state.two_sided)].resolve(),
            color_material: tracks.then_some(state.tracking),
            two_sided: state.two_sided,
            local_viewer: state.local_viewer,
            separate_specular: state.color_control == gl::SEPARATE_SPECULAR_COLOR,
        })
    }
}

pub(super) fn light_index(light: u32) -> Checked<usize> {
    nth(light, gl::LIGHT0, MAX_LIGHTS).ok_or(bad_enum("the lights are LIGHT0 to LIGHT7"))
}

fn part(name: u32) -> Checked<Tracked> {
    use Tracked::{Ambient, AmbientAndDiffuse, Diffuse, Emission, Specular};
    let parts = [Emission, Ambient, Diffuse, Specular, AmbientAndDiffuse];
    named(name, parts, "a material has no such colour")
}

fn within(value: Param, range: RangeInclusive<f32>, reason: &'static str) -> Checked<f32> {
    Some(value.float()?).filter(|value| range.contains(value)).ok_or(bad_value(reason))
}

/// Lighting.
impl Legacy {
    /// `glLight`. A position or a spot direction is fixed in eye space now, by the model-view
    /// matrix of this moment.
    pub fn light(&mut self, light: u32, name: u32, value: impl Into<Param>) {
        let value = value.into();
        self.set("light", move |this| {
            let model_view = this.matrices.model_view();
            let lamp = &mut this.state.lighting.lamps[light_index(light)?];
            match name {
                gl::AMBIENT..=gl::SPECULAR => {
                    lamp.colors[(name - gl::AMBIENT) as usize] = value.vector()?;
                }
                gl::POSITION => lamp.position = model_view * value.vector()?,
                gl::SPOT_DIRECTION => {
                    lamp.spot.direction = Mat3::from_mat4(model_view) * Vec3::from(value.floats()?);
                }
                gl::SPOT_EXPONENT => {
                    lamp.spot.exponent = within(value, 0.0..=128.0, "an exponent is 0 to 128")?;
                }
                gl::SPOT_CUTOFF if value.float()? == NO_CONE => lamp.spot.cutoff = NO_CONE,
                gl::SPOT_CUTOFF => {
                    lamp.spot.cutoff = within(value, 0.0..=90.0, "a cutoff is 0 to 90, or 180")?;
                }
                gl::CONSTANT_ATTENUATION..=gl::QUADRATIC_ATTENUATION => {
                    lamp.attenuation[(name - gl::CONSTANT_ATTENUATION) as usize] =
                        within(value, 0.0..=f32::INFINITY, "attenuation is 0 or more")?;
                }
                _ => return Err(UNKNOWN_NAME),
            }
            Ok(())
        });
    }

    /// `glLightModel`.
    pub fn light_model(&mut self, name: u32, value: impl Into<Param>) {
        let value = value.into();
        self.set("light_model", move |this| {
            let model = &mut this.state.lighting;
            match name {
                gl::LIGHT_MODEL_AMBIENT => model.ambient = value.vector()?,
                gl::LIGHT_MODEL_LOCAL_VIEWER => model.local_viewer = value.float()? != 0.0,
                gl::LIGHT_MODEL_TWO_SIDE => model.two_sided = value.float()? != 0.0,
                gl::LIGHT_MODEL_COLOR_CONTROL => {
                    model.color_control = value.one_of(
                        &[gl::SINGLE_COLOR, gl::SEPARATE_SPECULAR_COLOR],
                        "the control is SINGLE_COLOR or SEPARATE_SPECULAR_COLOR",
                    )?;
                }
                _ => return Err(UNKNOWN_NAME),
            }
            Ok(())
        });
    }

    /// `glMaterial`. It is legal between `begin` and `end`, where a change after the first vertex
    /// has that run of vertices lit on the CPU.
    pub fn material(&mut self, side: u32, name: u32, value: impl Into<Param>) {
        let value = value.into();
        let work = move |this: &mut Self| {
            let (faces, before) = (face(side)?, this.state.lighting.sides);
            let sides = this.state.lighting.sides.iter_mut().zip([false, true]);
            for (side, _) in sides.filter(|&(_, back)| faces.includes(back)) {
                if name == gl::SHININESS {
                    side.shininess = within(value, 0.0..=128.0, "shininess is 0 to 128")?;
                } else if name == gl::COLOR_INDEXES {
                    side.indices = value.floats()?;
                } else {
                    side.paint(part(name)?, value.vector()?);
                }
            }
            this.state.track_color();
            if this.state.lighting.sides != before {
                this.pending.materials.note(this.pending.corners.len(), before);
                this.changed = true;
            }
            Ok(())
        };
        self.record(move |this| _ = this.anywhere("material", work));
    }

    /// `glColorMaterial`.
    pub fn color_material(&mut self, side: u32, mode: u32) {
        self.set("color_material", move |this| {
            this.state.lighting.tracking =
                ColorMaterial { face: face(side)?, tracked: part(mode)? };
            this.state.track_color();
            Ok(())
        });
    }

    /// `glShadeModel`.
    pub fn shade_model(&mut self, mode: u32) {
        self.set("shade_model", move |this| {
            require(matches!(mode, gl::FLAT | gl::SMOOTH), bad_enum("the mode is FLAT or SMOOTH"))?;
            this.state.lighting.shade_model = mode;
            Ok(())
        });
    }
}
