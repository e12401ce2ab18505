//! Each unit's texture, `glTexEnv`, `glTexGen` and texture matrix.

use glam::{Mat4, Vec4};

use super::matrices::Matrices;
use crate::backend::gl::{Fixed, Gl, Named, changed, fixed};
use crate::backend::state::State;
use crate::backend::{Bindings, Feature, Texture};
use crate::pipeline::{
    Combine, Env, Format, MAX_UNITS, Operand, RgbFunction, Scale, Source, Stage, Target, TexGen,
};

#[derive(Default)]
pub(super) struct Units {
    units: [Unit; MAX_UNITS],
}

#[derive(Default)]
struct Unit {
    /// The one target that is enabled.
    target: Option<Target>,
    env: Option<Env>,
    mode: Option<u32>,
    rgb: Channel,
    alpha: Channel,
    constant: Option<Vec4>,
    lod_bias: f32,
    /// `None` here means off.
    texgen: [Option<TexGen>; 4],
    matrix: Option<Mat4>,
}

/// The RGB or the alpha combiner.
#[derive(Default)]
struct Channel {
    function: Option<u32>,
    scale: Option<Scale>,
    sources: [Option<u32>; 4],
    operands: [Option<u32>; 4],
}

/// The parameter names of a channel: its function, scale, first source and first operand.
const RGB: [u32; 4] =
    [fixed::COMBINE_RGB, fixed::RGB_SCALE, fixed::SOURCE0_RGB, fixed::OPERAND0_RGB];
const ALPHA: [u32; 4] =
    [fixed::COMBINE_ALPHA, fixed::ALPHA_SCALE, fixed::SOURCE0_ALPHA, fixed::OPERAND0_ALPHA];

impl Units {
    pub(super) fn reset(gl: &Gl, calls: &Fixed, state: &mut State) -> Self {
        let optional = [
            (glow::TEXTURE_3D, Feature::Texture3d),
            (glow::TEXTURE_CUBE_MAP, Feature::CubeMap),
            (glow::TEXTURE_RECTANGLE, Feature::TextureRectangle),
        ];
        for unit in 0..gl.caps.units() {
            state.select_unit(gl, unit);
            [glow::TEXTURE_1D, glow::TEXTURE_2D]
                .into_iter()
                .chain(fixed::TEXTURE_GEN_S..fixed::TEXTURE_GEN_S + 4)
                .chain(
                    optional.iter().filter(|(_, needs)| gl.caps.has(*needs)).map(|(name, _)| *name),
                )
                .for_each(|name| gl.switch(name, false));
            if gl.caps.since((1, 4), None) {
                calls.tex_env(fixed::TEXTURE_FILTER_CONTROL, glow::TEXTURE_LOD_BIAS, &[0.0; 4]);
            }
        }
        Self::default()
    }

    pub(super) fn set(
        &mut self,
        gl: &Gl,
        calls: &Fixed,
        state: &mut State,
        matrices: &mut Matrices,
        stages: &[Stage],
        bindings: &Bindings,
    ) {
        // When one unit's texture matrix changes, Mesa 22 stops applying those that have not. So they
        // are changed too, and changed back.
        let matrix = |index: usize| texture_matrix(&stages[index], bindings.textures[index]);
        let is_kept = |index: usize| self.units[index].matrix == Some(matrix(index));
        let forgets_matrices = !(0..stages.len()).all(is_kept) && gl.driver.is_mesa();
        for (index, unit) in self.units.iter_mut().enumerate() {
            let (stage, texture) = (stages.get(index), bindings.textures[index]);
            if stage.is_none() && unit.target.is_none() {
                continue;
            }
            let target = stage.and(texture).map(|texture| texture.target());
            if unit.target != target {
                state.select_unit(gl, index);
                unit.target.iter().for_each(|target| gl.switch(target.gl(), false));
                target.iter().for_each(|target| gl.switch(target.gl(), true));
                unit.target = target;
            }
            let (Some(stage), Some(texture)) = (stage, texture) else { continue };
            state.bind_texture(gl, index, texture.target(), texture.object.id());

            // GL leaves DECAL undefined for these, and the pipeline does not.
            let undefined =
                stage.env == Env::Decal && !matches!(stage.format, Format::Rgb | Format::Rgba);
            let env = if undefined { Env::Combine(stage.combine()) } else { stage.env };
            if changed(&mut unit.env, Some(env)) {
                state.select_unit(gl, index);
                unit.set_env(gl, calls, env);
            }
            if changed(&mut unit.constant, Some(stage.constant)) {
                state.select_unit(gl, index);
                let color = stage.constant.saturate().to_array();
                calls.tex_env(fixed::TEXTURE_ENV, fixed::TEXTURE_ENV_COLOR, &color);
            }
            if changed(&mut unit.lod_bias, stage.lod_bias) {
                state.select_unit(gl, index);
                let bias = [stage.lod_bias; 4];
                calls.tex_env(fixed::TEXTURE_FILTER_CONTROL, glow::TEXTURE_LOD_BIAS, &bias);
            }
            if unit.texgen != stage.coords.texgen {
                state.select_unit(gl, index);
                unit.set_texgen(gl, calls, matrices, stage.coords.texgen);
            }
            let matrix = matrix(index);
            if forgets_matrices
                && unit.matrix == Some(matrix)
                && changed(&mut unit.matrix, Some(Mat4::IDENTITY))
            {
                state.select_unit(gl, index);
                matrices.load(calls, glow::TEXTURE, Mat4::IDENTITY);
            }
            if changed(&mut unit.matrix, Some(matrix)) {
                state.select_unit(gl, index);
                matrices.load(calls, glow::TEXTURE, matrix);
            }
        }
    }

    /// Takes away the units' biases, which shaders would add to their own.
    pub(super) fn clear_biases(&mut self, gl: &Gl, calls: &Fixed, state: &mut State) {
        for (index, unit) in self.units.iter_mut().enumerate() {
            if changed(&mut unit.lod_bias, 0.0) {
                state.select_unit(gl, index);
                calls.tex_env(fixed::TEXTURE_FILTER_CONTROL, glow::TEXTURE_LOD_BIAS, &[0.0; 4]);
            }
        }
    }
}

/// Mesa compares a 1D texture's depths with t in place of r. Nothing else reads that t, so it is made r.
fn texture_matrix(stage: &Stage, texture: Option<&Texture>) -> Mat4 {
    let matrix = stage.coords.matrix;
    if stage.target != Target::D1 || texture.is_none_or(|it| it.extras().compare.is_none()) {
        return matrix;
    }
    Mat4::from_cols(Vec4::X, Vec4::ZERO, Vec4::Y + Vec4::Z, Vec4::W) * matrix
}

impl Unit {
    fn set_env(&mut self, gl: &Gl, calls: &Fixed, env: Env) {
        let mode = match env {
            Env::Replace => glow::REPLACE,
            Env::Modulate => fixed::MODULATE,
            Env::Decal => fixed::DECAL,
            Env::Blend => glow::BLEND,
            Env::Add => fixed::ADD,
            Env::Combine(Combine { rgb: RgbFunction::Channels(rgb), .. }) if rgb.takes_four() => {
                fixed::COMBINE4_NV
            }
            Env::Combine(_) => fixed::COMBINE,
        };
        if changed(&mut self.mode, Some(mode)) {
            calls.tex_env_mode(fixed::TEXTURE_ENV, fixed::TEXTURE_ENV_MODE, mode);
        }
        if let Env::Combine(combine) = env {
            let (rgb_scale, alpha_scale) = combine.scales();
            self.rgb.set(gl, calls, RGB, combine.rgb, rgb_scale);
            // An alpha function that a dot product overrides need not be one that the card has.
            let alpha = if combine.dot3_writes_alpha() { Combine::keep() } else { combine.alpha };
            self.alpha.set(gl, calls, ALPHA, alpha.map(Operand::alpha).into(), alpha_scale);
        }
    }

    fn set_texgen(
        &mut self,
        gl: &Gl,
        calls: &Fixed,
        matrices: &mut Matrices,
        texgen: [Option<TexGen>; 4],
    ) {
        for (index, (slot, mode)) in (0..).zip(self.texgen.iter_mut().zip(texgen)) {
            let before = std::mem::replace(slot, mode);
            if before.is_some() != mode.is_some() {
                gl.switch(fixed::TEXTURE_GEN_S + index, mode.is_some());
            }
            let Some(mode) = mode.filter(|&mode| before != Some(mode)) else { continue };
            let coordinate = fixed::S + index;
            calls.tex_gen_mode(coordinate, fixed::TEXTURE_GEN_MODE, mode.gl());
            match mode {
                TexGen::ObjectLinear(plane) => {
                    calls.tex_gen(coordinate, fixed::OBJECT_PLANE, plane.as_ref())
                }
                TexGen::EyeLinear(plane) => {
                    matrices.enter_eye_space(calls);
                    calls.tex_gen(coordinate, fixed::EYE_PLANE, plane.as_ref());
                }
                TexGen::SphereMap | TexGen::NormalMap | TexGen::ReflectionMap => {}
            }
        }
    }
}

impl Channel {
    fn set(
        &mut self,
        gl: &Gl,
        calls: &Fixed,
        names: [u32; 4],
        function: RgbFunction,
        scale: Scale,
    ) {
        let set = |slot: &mut Option<u32>, name: u32, value: u32| {
            if changed(slot, Some(value)) {
                calls.tex_env_mode(fixed::TEXTURE_ENV, name, value);
            }
        };
        set(&mut self.function, names[0], function.gl());
        if changed(&mut self.scale, Some(scale)) {
            calls.tex_env(fixed::TEXTURE_ENV, names[1], &[scale.factor(); 4]);
        }
        for (index, operand) in function.operands().enumerate() {
            let (source, inverted) = match operand.source {
                Source::Previous => (fixed::PREVIOUS, operand.inverted),
                Source::Primary => (fixed::PRIMARY_COLOR, operand.inverted),
                Source::Constant => (fixed::CONSTANT, operand.inverted),
                Source::Texture => (glow::TEXTURE, operand.inverted),
                Source::Unit(unit) => (glow::TEXTURE0 + u32::from(unit), operand.inverted),
                Source::Zero => (glow::ZERO, operand.inverted),
                Source::One if gl.caps.has(Feature::Combine3) => (glow::ONE, operand.inverted),
                Source::One => (glow::ZERO, !operand.inverted),
            };
            // SRC_COLOR, ONE_MINUS_SRC_COLOR, SRC_ALPHA and ONE_MINUS_SRC_ALPHA are in a row.
            let read = glow::SRC_COLOR + 2 * u32::from(operand.alpha) + u32::from(inverted);
            set(&mut self.sources[index], names[2] + index as u32, source);
            set(&mut self.operands[index], names[3] + index as u32, read);
        }
    }
}
