//! Random pieces of fixed-function state.

use std::f32::consts::TAU;

use glam::{Mat4, Quat, Vec3, Vec4};

use crate::backend::{Api, Caps, Feature};
use crate::pipeline::{
    Attenuation, Blend, ColorMaterial, Combine, Compare, Coords, Dot3, Env, Face, Factor, Filter,
    Fog, FogMode, Format, Function, Image, Light, Lighting, MAX_LIGHTS, MAX_UNITS, Material,
    Operand, RgbFunction, Sampling, Scale, Source, Spot, Target, TexGen, Tracked, Wrap,
};

pub(super) const FACES: [Face; 3] = [Face::Front, Face::Back, Face::FrontAndBack];

/// It draws no `usize`, so that a seed means the same on 32 and 64 bits.
pub(super) struct Dice(fastrand::Rng);

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub(super) fn chance(&mut self, probability: f32) -> bool {
        self.0.f32() < probability
    }

    pub(super) fn below(&mut self, count: usize) -> usize {
        self.0.u32(..count as u32) as usize
    }

    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// In hundredths, so that a listing is short and exact.
    pub(super) fn between(&mut self, low: f32, high: f32) -> f32 {
        ((low + (high - low) * self.0.f32()) * 100.0).round() / 100.0
    }

    pub(super) fn vector(&mut self, low: f32, high: f32) -> Vec3 {
        Vec3::from([(); 3].map(|()| self.between(low, high)))
    }

    /// A colour that 8 bits hold exactly.
    pub(super) fn color(&mut self) -> Vec4 {
        Vec4::from([(); 4].map(|()| f32::from(self.0.u8(..)) / 255.0))
    }

    /// Now and then one that GL must clamp.
    pub(super) fn loose_color(&mut self) -> Vec4 {
        if self.chance(0.1) { self.color() * 2.0 - 100.0 / 255.0 } else { self.color() }
    }

    pub(super) fn model_view(&mut self) -> Mat4 {
        let scale = match self.below(3) {
            0 => Vec3::ONE,
            1 => Vec3::splat(self.between(0.6, 1.6)),
            _ => self.vector(0.6, 1.6),
        };
        let axis = self.vector(-1.0, 1.0).normalize_or(Vec3::Y);
        let turn = Quat::from_axis_angle(axis, self.between(0.0, TAU));
        Mat4::from_scale_rotation_translation(scale, turn, self.vector(-1.0, 1.0) - 3.0 * Vec3::Z)
    }

    /// An image that `caps` holds as it is, and filters as later versions of GL do.
    pub(super) fn image(&mut self, caps: &Caps) -> Option<Image> {
        let target = match self.below(9) {
            0 | 1 => Target::D1,
            2 | 3 if caps.has(Feature::CubeMap) => Target::Cube,
            4 if caps.has(Feature::Texture3d) => Target::D3,
            _ => Target::D2,
        };
        let format = if self.chance(0.25) { Format::Rgba } else { self.pick(&Format::ALL) };
        let sampling = self.sampling(target, caps);
        let (width, height) = (self.pick(&[2, 4, 4, 8]), self.pick(&[1, 2, 4, 4]));
        let size = match target {
            Target::D1 => [width, 1, 1],
            Target::D2 => [width, height, 1],
            Target::Cube => [width, width, 1],
            Target::D3 => [width, height, self.pick(&[1, 2, 4])],
        };
        let mut texels = |size: [u32; 3]| {
            let count = size.iter().product::<u32>() as usize * target.faces();
            Vec::from_iter((0..count * format.components()).map(|_| self.0.u8(..)))
        };
        let mut image = Image::of(target, format, size, texels(size)).ok()?;
        if sampling.mipmap.is_some() {
            let second = texels(image.level_size(1));
            image = image.with_level(second).ok()?;
        }
        Some(image.with_sampling(sampling))
    }

    fn sampling(&mut self, target: Target, caps: &Caps) -> Sampling {
        let is_linear = self.chance(0.3);
        let mut sampling = if is_linear { Sampling::LINEAR } else { Sampling::NEAREST };
        if target == Target::Cube {
            return sampling.wrap(Wrap::Clamp);
        }
        let [s, t, r] = [(); 3].map(|()| match self.below(8) {
            0 | 1 if caps.has(Feature::MirroredRepeat) => Wrap::Mirror,
            2 | 3 if caps.has(Feature::ClampToEdge) || !is_linear => Wrap::Clamp,
            4 if caps.has(Feature::ClampToBorder) || caps.api() == Api::Es => Wrap::Border,
            5 => Wrap::HalfBorder,
            _ => Wrap::Repeat,
        });
        (sampling.wrap, sampling.wrap_r) = ([s, t], Some(r));
        sampling.border = [(); 4].map(|()| self.0.u8(..));
        // How comparisons are filtered is left to the driver.
        if self.chance(0.2) && !is_linear && caps.has(Feature::DepthTexture) {
            sampling.compare = Some(self.pick(&Compare::ALL));
        }
        // So is the level of detail, unless it is held at one value. The border that GLSL draws is
        // that of the full image.
        let has_lod = caps.has(Feature::TextureLod) && caps.has(Feature::ClampToBorder);
        if self.chance(0.1) && has_lod {
            sampling =
                Sampling { mipmap: Some(Filter::Nearest), ..sampling }.with_lod_range(1.0, 1.0);
        }
        sampling
    }

    pub(super) fn coords(&mut self) -> Coords {
        let mut coords = Coords::set(self.below(MAX_UNITS) as u8);
        // No texgen, one mode for every coordinate that it makes, or a mode for each.
        let (shared, mixed) = (self.below(10), self.chance(0.15));
        for axis in 0..4 {
            // q stays near 1.
            let plane = match axis {
                3 => self.vector(-0.08, 0.08).extend(self.between(0.8, 1.6)),
                _ => self.vector(-0.4, 0.4).extend(self.between(-1.0, 1.0)),
            };
            coords.texgen[axis] = match if mixed { self.below(7) } else { shared } {
                0 => Some(TexGen::ObjectLinear(plane)),
                1 => Some(TexGen::EyeLinear(plane)),
                2 if axis < 2 => Some(TexGen::SphereMap),
                3 if axis < 3 => Some(TexGen::NormalMap),
                4 if axis < 3 => Some(TexGen::ReflectionMap),
                _ => None,
            };
        }
        if self.chance(0.4) {
            let tilt = if self.chance(0.5) { self.vector(-0.15, 0.15) } else { Vec3::ZERO };
            let last = tilt.extend(self.between(0.8, 1.6));
            let [x, y, z, w] = last.to_array().map(|q| self.vector(-0.9, 0.9).extend(q));
            coords.matrix = Mat4::from_cols(x, y, z, w);
        }
        coords
    }

    /// The mode of a stage that may read the textures of `units` units.
    pub(super) fn env(&mut self, units: usize) -> Env {
        if self.chance(0.3) {
            return self.pick(&Env::CLASSIC);
        }
        // COMBINE4_NV is a mode of the whole unit, so its sums mostly come in pairs.
        let four = self.chance(0.15);
        let rgb = if !four && self.chance(0.15) {
            let form = self.pick(&[Dot3::Rgb, Dot3::Rgba, Dot3::RgbExt, Dot3::RgbaExt]);
            let [a, b, ..] = self.operands(2, units);
            RgbFunction::Dot3(form, a, b)
        } else {
            self.function(four, units).into()
        };
        let four = four != self.chance(0.03);
        let alpha = self.function(four, units).map(|operand| Operand { alpha: false, ..operand });
        let scales = [Scale::One, Scale::One, Scale::One, Scale::Two, Scale::Two, Scale::Four];
        Combine { rgb, rgb_scale: self.pick(&scales), alpha, alpha_scale: self.pick(&scales) }
            .into()
    }

    fn function(&mut self, four: bool, units: usize) -> Function {
        let sums = [Function::Add4(0, 1, 2, 3), Function::AddSigned4(0, 1, 2, 3)];
        let shape = self.pick(if four { &sums[..] } else { &Function::NUMBERED });
        let operands = self.operands(shape.operands().count(), units);
        shape.map(|index: usize| operands[index])
    }

    /// One of the first `count` nearly always reads the stage before, whose work would else be lost.
    fn operands(&mut self, count: usize, units: usize) -> [Operand; 4] {
        let mut operands = [(); 4].map(|()| {
            let source = match self.below(16) {
                0..=6 => Source::Texture,
                7..=8 => Source::Unit(self.below(units) as u8),
                9..=10 => Source::Primary,
                11..=13 => Source::Constant,
                14 => Source::Previous,
                _ => self.pick(&[Source::Zero, Source::One]),
            };
            Operand { source, alpha: self.chance(0.25), inverted: self.chance(0.3) }
        });
        if self.chance(0.9) {
            operands[self.below(count)].source = Source::Previous;
        }
        operands
    }

    pub(super) fn lighting(&mut self) -> Lighting {
        let count = if self.chance(0.7) { 1 + self.below(3) } else { self.below(MAX_LIGHTS + 1) };
        let strength = 1.2 / (count.max(1) as f32).sqrt();
        let tracked = [
            Tracked::Emission,
            Tracked::Ambient,
            Tracked::Diffuse,
            Tracked::Specular,
            Tracked::AmbientAndDiffuse,
        ];
        // Mesa's combiners cannot be checked with the back alone, so that comes up least.
        let faces = [&FACES[..], &[Face::Front, Face::FrontAndBack, Face::FrontAndBack]].concat();
        Lighting {
            lights: (0..count).map(|_| self.light(strength)).collect(),
            ambient: self.vector(0.0, 0.3),
            front: self.material(),
            back: self.material(),
            color_material: self
                .chance(0.5)
                .then(|| ColorMaterial { face: self.pick(&faces), tracked: self.pick(&tracked) }),
            two_sided: self.chance(0.4),
            local_viewer: self.chance(0.4),
            separate_specular: self.chance(0.4),
        }
    }

    fn light(&mut self, strength: f32) -> Light {
        let place = self.vector(-3.0, 3.0) + Vec3::Z * self.between(0.0, 2.0);
        let w = self.pick(&[0.0, 0.0, 1.0, 1.0, 2.0]);
        let mut attenuation = Attenuation::default();
        if self.chance(0.6) {
            attenuation.constant = self.between(0.3, 1.2);
            attenuation.linear = self.between(-0.1, 0.2).max(0.0);
            attenuation.quadratic = self.between(-0.03, 0.06).max(0.0);
        }
        // A cone points roughly at the triangles.
        let axis = if w == 0.0 { -place } else { -3.0 * Vec3::Z - place };
        let spot = self.chance(if w == 0.0 { 0.1 } else { 0.45 }).then(|| Spot {
            direction: axis + self.vector(-1.0, 1.0),
            cutoff: if self.chance(0.1) { 90.0 } else { self.between(15.0, 70.0) },
            exponent: self.exponent(),
        });
        Light {
            position: if w == 0.0 { place.extend(0.0) } else { place.extend(1.0) * w },
            ambient: self.vector(0.0, 0.2 * strength),
            diffuse: self.vector(0.0, strength),
            specular: self.vector(0.0, strength),
            attenuation,
            spot,
        }
    }

    fn exponent(&mut self) -> f32 {
        let most = self.pick(&[0.0, 2.0, 8.0, 8.0, 30.0, 128.0]);
        self.between(0.0, most)
    }

    fn material(&mut self) -> Material {
        Material {
            ambient: self.vector(0.0, 1.0),
            diffuse: self.vector(0.1, 1.0).extend(self.between(0.0, 1.1)),
            specular: self.vector(0.0, 0.8),
            emission: self.vector(0.0, 0.25),
            shininess: self.exponent(),
        }
    }

    /// Fog that thickens across the triangles, which lie from 2 to 4 deep.
    pub(super) fn fog(&mut self) -> Fog {
        let (near, far) = (self.between(0.0, 3.0), self.between(3.3, 8.0));
        let mode = match self.below(7) {
            0 => FogMode::Linear { start: far, end: near },
            1..=2 => FogMode::Linear { start: near, end: far },
            3..=4 => FogMode::Exp { density: self.between(0.0, 0.4) },
            _ => FogMode::Exp2 { density: self.between(0.0, 0.4) },
        };
        Fog::new(mode, self.loose_color().truncate())
    }

    /// A plane that passes near the triangles, and keeps their middle.
    pub(super) fn clip_plane(&mut self) -> Vec4 {
        let normal = self.vector(-1.0, 1.0);
        normal.extend(3.0 * normal.z + self.between(0.2, 1.5))
    }

    pub(super) fn blend(&mut self) -> Blend {
        let [destinations @ .., _] = Factor::ALL;
        Blend::new(self.pick(&Factor::ALL), self.pick(&destinations))
    }
}
