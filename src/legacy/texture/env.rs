//! `glActiveTexture` and `glTexEnv`: section 3.8.13, and the vendors' extensions to it.

use glam::Vec4;

use crate::backend::gl::Named;
use crate::legacy::error::{
    Checked, Fault, UNKNOWN_NAME, bad_enum, bad_value, named, nth, require,
};
use crate::legacy::{Legacy, Param, gl};
use crate::pipeline::{
    Combine, Dot3, Env, Function, MAX_UNITS, Operand, RgbFunction, Scale, Source,
};

const SOURCES: [(u32, Source); 6] = [
    (gl::TEXTURE, Source::Texture),
    (gl::PREVIOUS, Source::Previous),
    (gl::CONSTANT, Source::Constant),
    (gl::PRIMARY_COLOR, Source::Primary),
    (gl::ZERO, Source::Zero),
    (gl::ONE, Source::One),
];

/// A unit's environment as GL keeps it: every setting, whether or not the mode reads it.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::legacy) struct TexEnv {
    mode: u32,
    pub(in crate::legacy) color: Vec4,
    rgb: RgbFunction<usize>,
    alpha: Function<usize>,
    /// For RGB, then for alpha.
    arguments: [[Operand; 4]; 2],
    scales: [Scale; 2],
}

impl Default for TexEnv {
    fn default() -> Self {
        use Source::{Constant, Previous, Texture, Zero};
        let rgb = [Texture.into(), Previous.into(), Constant.alpha(), Zero.inverted()];
        Self {
            mode: gl::MODULATE,
            color: Vec4::ZERO,
            rgb: Function::Modulate(0, 1).into(),
            alpha: Function::Modulate(0, 1),
            arguments: [rgb, rgb.map(Operand::alpha)],
            scales: [Scale::One; 2],
        }
    }
}

/// Whether `name` is one of a run of four RGB names or of the four alpha names eight past them, as
/// indices into [`TexEnv::arguments`].
fn argument(name: u32, first_rgb: u32) -> Option<(usize, usize)> {
    nth(name, first_rgb, 12).map(|index| (index / 8, index % 8)).filter(|&(_, index)| index < 4)
}

impl TexEnv {
    /// The environment, with each [`Source::Unit`] renumbered by `stage_of`.
    pub(in crate::legacy) fn resolve(&self, stage_of: impl Fn(u8) -> u8) -> Env {
        let widen = |function| match function {
            Function::Add(..) if self.mode == gl::COMBINE4_NV => Function::Add4(0, 1, 2, 3),
            Function::AddSigned(..) if self.mode == gl::COMBINE4_NV => {
                Function::AddSigned4(0, 1, 2, 3)
            }
            function => function,
        };
        let read = |operand: Operand| match operand.source {
            Source::Unit(unit) => Operand { source: Source::Unit(stage_of(unit)), ..operand },
            _ => operand,
        };
        let rgb = match self.rgb {
            RgbFunction::Channels(function) => widen(function).into(),
            dot3 => dot3,
        };
        match self.mode {
            gl::REPLACE => Env::Replace,
            gl::MODULATE => Env::Modulate,
            gl::DECAL => Env::Decal,
            gl::BLEND => Env::Blend,
            gl::ADD => Env::Add,
            _ => Env::Combine(Combine {
                rgb: rgb.map(|index| read(self.arguments[0][index])),
                rgb_scale: self.scales[0],
                alpha: widen(self.alpha)
                    .map(|index| read(Operand { alpha: false, ..self.arguments[1][index] })),
                alpha_scale: self.scales[1],
            }),
        }
    }

    /// The units that it reads through the crossbar.
    pub(in crate::legacy) fn crossbar(&self) -> impl Iterator<Item = usize> + use<> {
        let operands = match self.resolve(|unit| unit) {
            Env::Combine(combine) => Some(combine.operands()),
            _ => None,
        };
        operands.into_iter().flatten().filter_map(|operand| match operand.source {
            Source::Unit(unit) => Some(unit.into()),
            _ => None,
        })
    }

    /// Whether it has combiner settings of its own, and a mode that reads none.
    pub(in crate::legacy) fn wastes_combiner(&self) -> bool {
        !matches!(self.mode, gl::COMBINE | gl::COMBINE4_NV)
            && *self != Self { mode: self.mode, color: self.color, ..Self::default() }
    }

    fn set(&mut self, name: u32, value: Param) -> Checked {
        if let Some((side, index)) = argument(name, gl::SOURCE0_RGB) {
            let given = value.name()?;
            let plain = SOURCES.iter().find(|source| source.0 == given).map(|source| source.1);
            let unit = nth(given, gl::TEXTURE0, MAX_UNITS).map(|unit| Source::Unit(unit as u8));
            self.arguments[side][index].source =
                plain.or(unit).ok_or(bad_enum("there is no such source"))?;
            return Ok(());
        }
        if let Some((side, index)) = argument(name, gl::OPERAND0_RGB) {
            let form = nth(value.name()?, gl::SRC_COLOR, 4);
            let form = form.ok_or(bad_enum("there is no such operand"))?;
            require(side == 0 || form >= 2, bad_enum("an alpha operand cannot read a colour"))?;
            let operand = &mut self.arguments[side][index];
            (operand.alpha, operand.inverted) = (form >= 2, form % 2 == 1);
            return Ok(());
        }
        match name {
            gl::TEXTURE_ENV_MODE => {
                use gl::{ADD, BLEND, COMBINE, COMBINE4_NV, DECAL, MODULATE, REPLACE};
                let modes = [REPLACE, MODULATE, DECAL, BLEND, ADD, COMBINE, COMBINE4_NV];
                self.mode = value.one_of(&modes, "there is no such mode")?;
            }
            gl::TEXTURE_ENV_COLOR => self.color = value.vector()?.saturate(),
            gl::COMBINE_RGB => {
                let dots = [Dot3::Rgb, Dot3::Rgba, Dot3::RgbExt, Dot3::RgbaExt];
                let dots = dots.map(|form| RgbFunction::Dot3(form, 0, 1));
                let all = Function::NUMBERED.map(RgbFunction::from).into_iter().chain(dots);
                self.rgb = named(value.name()?, all, "there is no such RGB function")?;
            }
            gl::COMBINE_ALPHA => {
                self.alpha =
                    named(value.name()?, Function::NUMBERED, "there is no such alpha function")?;
            }
            gl::RGB_SCALE | gl::ALPHA_SCALE => {
                let (factor, scales) = (value.float()?, [Scale::One, Scale::Two, Scale::Four]);
                let scale = scales.into_iter().find(|scale| scale.factor() == factor);
                self.scales[usize::from(name == gl::ALPHA_SCALE)] =
                    scale.ok_or(bad_value("a scale is 1, 2 or 4"))?;
            }
            _ => return Err(UNKNOWN_NAME),
        }
        Ok(())
    }

    /// Any setting but the colour.
    pub(in crate::legacy) fn get(&self, name: u32) -> Checked<u32> {
        if let Some((side, index)) = argument(name, gl::SOURCE0_RGB) {
            return match self.arguments[side][index].source {
                Source::Unit(unit) => Ok(gl::TEXTURE0 + u32::from(unit)),
                source => {
                    SOURCES.iter().find(|it| it.1 == source).map(|it| it.0).ok_or(UNKNOWN_NAME)
                }
            };
        }
        if let Some((side, index)) = argument(name, gl::OPERAND0_RGB) {
            let Operand { alpha, inverted, .. } = self.arguments[side][index];
            return Ok(gl::SRC_COLOR + 2 * u32::from(alpha) + u32::from(inverted));
        }
        match name {
            gl::TEXTURE_ENV_MODE => Ok(self.mode),
            gl::COMBINE_RGB => Ok(self.rgb.gl()),
            gl::COMBINE_ALPHA => Ok(self.alpha.gl()),
            gl::RGB_SCALE => Ok(self.scales[0].factor() as u32),
            gl::ALPHA_SCALE => Ok(self.scales[1].factor() as u32),
            _ => Err(UNKNOWN_NAME),
        }
    }
}

pub(in crate::legacy) fn unit_index(unit: u32) -> Checked<usize> {
    nth(unit, gl::TEXTURE0, MAX_UNITS).ok_or(bad_enum("the units are TEXTURE0 to TEXTURE7"))
}

/// The fault in a target and a name that do not go together.
pub(super) fn env_fault(target: u32) -> Fault {
    match target {
        gl::TEXTURE_FILTER_CONTROL | gl::POINT_SPRITE => UNKNOWN_NAME,
        _ => bad_enum("the target is TEXTURE_ENV, TEXTURE_FILTER_CONTROL or POINT_SPRITE"),
    }
}

/// Texture units.
impl Legacy {
    /// `glActiveTexture`: `TEXTURE0` to `TEXTURE7`.
    pub fn active_texture(&mut self, unit: u32) {
        self.listed("active_texture", move |this| {
            unit_index(unit).map(|it| this.state.active = it)
        });
    }

    /// `glTexEnv` on the active unit, with all of `COMBINE`, crossbar, both DOT3 extensions,
    /// `ATI_texture_env_combine3` and `NV_texture_env_combine4`. The target `TEXTURE_FILTER_CONTROL`
    /// has `TEXTURE_LOD_BIAS`, and `POINT_SPRITE` has `COORD_REPLACE`.
    pub fn tex_env(&mut self, target: u32, name: u32, value: impl Into<Param>) {
        let value = value.into();
        self.set("tex_env", move |this| {
            let unit = this.state.unit();
            match (target, name) {
                (gl::TEXTURE_ENV, _) => unit.env.set(name, value)?,
                (gl::TEXTURE_FILTER_CONTROL, gl::TEXTURE_LOD_BIAS) => {
                    unit.lod_bias = value.float()?
                }
                (gl::POINT_SPRITE, gl::COORD_REPLACE) => {
                    require(value.name()? <= 1, bad_value("it is TRUE or FALSE"))?;
                    unit.coord_replace = value.name()? == 1;
                }
                _ => return Err(env_fault(target)),
            }
            Ok(())
        });
    }
}
