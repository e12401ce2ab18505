//! Builds a case piece by piece.
//!
//! Most random cascades come out black, white or discarded, and any driver draws those right. So
//! each piece is tried on a few pixels, and thrown again if the picture would then tell little.

use glam::{Mat3, Vec3};

use super::case::{Case, Corner};
use super::dice::{Dice, FACES};
use crate::backend::{Caps, Primitive};
use crate::pipeline::{
    AlphaTest, Compare, Equation, Factor, FogSource, Image, LogicOp, MAX_CLIP_PLANES, Normals,
    Pipeline, Raster, Stage, Stencil, StencilOp, Winding,
};

/// How many times a piece is thrown before the case goes without it.
const TRIES: usize = 12;

impl Case {
    /// A case over all of fixed function, whatever the combiners of `caps` can do. Only its
    /// textures and its blending keep to `caps`, so that it can be drawn on the card wherever it can be planned.
    pub fn random(seed: u64, caps: &Caps) -> Self {
        Builder::new(seed, caps, false).build()
    }

    /// A case that has a plan for `caps`, if that has combiners.
    pub fn fitting(seed: u64, caps: &Caps) -> Self {
        Builder::new(seed, caps, caps.units() > 0).build()
    }

    pub(super) fn push(&mut self, stage: Stage, image: Image) {
        self.pipeline.cascade.push(stage.texture(image.target(), image.format()));
        self.images.push(image);
    }
}

struct Builder<'a> {
    dice: Dice,
    case: Case,
    caps: &'a Caps,
    must_fit: bool,
}

impl<'a> Builder<'a> {
    fn new(seed: u64, caps: &'a Caps, must_fit: bool) -> Self {
        let mut dice = Dice::new(seed);
        let model_view = dice.model_view();
        let corners = [(); 4].map(|()| {
            // Some triangles face away, for two-sided lighting to turn round.
            let toward = if dice.chance(0.3) { -Vec3::Z } else { Vec3::Z };
            [(); 3].map(|()| {
                let normal = Mat3::from_mat4(model_view).transpose()
                    * (dice.vector(-0.7, 0.7) + 0.8 * toward);
                Corner {
                    depth: dice.between(2.0, 4.0),
                    normal: normal.normalize() * dice.between(0.8, 1.1),
                    color: dice.loose_color(),
                    secondary: Vec3::ZERO,
                    fog: 0.0,
                    coords: std::array::from_fn(|_| {
                        dice.vector(-0.6, 1.3).extend(dice.between(0.7, 1.5))
                    }),
                }
            })
        });
        let case = Case {
            seed,
            pipeline: Pipeline::default(),
            images: Vec::new(),
            model_view,
            perspective: dice.chance(0.8),
            corners,
            has_normals: dice.chance(0.95),
            has_colors: dice.chance(0.95),
            set_sizes: std::array::from_fn(|_| dice.pick(&[0, 1, 2, 2, 2, 2, 3, 3, 4, 4, 4])),
            background: dice.color(),
            stored_stencil: 0,
        };
        Self { dice, case, caps, must_fit }
    }

    fn build(mut self) -> Case {
        self.vertex_state();
        self.cascade();
        self.fragment_state();
        self.later_state();
        self.case
    }

    fn vertex_state(&mut self) {
        // A mesh without colours is white, which tells nothing until it has another.
        self.maybe(if self.case.has_colors { 0.1 } else { 1.0 }, |dice, case| {
            case.pipeline.color = Some(dice.loose_color());
        });
        self.maybe(0.6, |dice, case| {
            case.pipeline.normals = dice.pick(&[Normals::Rescale, Normals::Normalize]);
        });
        self.maybe(0.5, |dice, case| case.pipeline.lighting = Some(dice.lighting()));
        self.maybe(0.15, |_, case| case.pipeline.flat = true);
        self.maybe(0.2, |_, case| case.pipeline.raster.front_face = Winding::Clockwise);
    }

    fn cascade(&mut self) {
        let caps = self.caps;
        for _ in 0..self.dice.pick(&[0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6, 7, 8]) {
            self.maybe(1.0, |dice, case| {
                let env = dice.env(case.images.len() + 1);
                let stage = Stage::new(env).constant(dice.loose_color()).coords(dice.coords());
                dice.image(caps).into_iter().for_each(|image| case.push(stage, image));
            });
        }
        // Only now can a stage read the texture of a later one.
        let units = self.case.images.len();
        self.maybe(if units > 1 { 0.4 } else { 0.0 }, |dice, case| {
            case.pipeline.cascade.stages_mut()[dice.below(units - 1)].env = dice.env(units);
        });
    }

    fn fragment_state(&mut self) {
        self.maybe(0.3, |dice, case| case.pipeline.fog = Some(dice.fog()));
        self.maybe(0.3, |dice, case| case.pipeline.raster.blend = Some(dice.blend()));
        self.maybe(0.08, |dice, case| {
            case.pipeline.raster.write_rgb = [(); 3].map(|()| dice.chance(0.7));
            case.pipeline.raster.write_alpha = dice.chance(0.5);
        });
        self.maybe(0.2, |dice, case| {
            let count = if dice.chance(0.7) { 1 } else { 1 + dice.below(MAX_CLIP_PLANES) };
            case.pipeline.clip_planes = Vec::from_iter((0..count).map(|_| dice.clip_plane()));
        });
        self.maybe(0.25, |dice, case| case.pipeline.alpha_test = Some(alpha_test(dice)));
        self.maybe(0.05, |dice, case| case.pipeline.raster.cull = Some(dice.pick(&FACES)));
        // NEVER and EQUAL discard nearly everything, and must be drawn now and then all the same.
        if self.dice.chance(0.02) {
            let mut case = self.case.clone();
            let compare = self.dice.pick(&[Compare::Never, Compare::Equal]);
            case.pipeline.alpha_test = Some(AlphaTest { compare, ..alpha_test(&mut self.dice) });
            if self.fits(&case) {
                self.case = case;
            }
        }
    }

    /// What came after GL 1.3, or is seldom used.
    fn later_state(&mut self) {
        let Pipeline { lighting, fog, raster, .. } = &self.case.pipeline;
        let [is_unlit, is_fogged, blends] =
            [lighting.is_none(), fog.is_some(), raster.blend.is_some()].map(f32::from);
        self.maybe(0.2 * is_unlit, |dice, case| {
            case.pipeline.color_sum = true;
            case.corners
                .as_flattened_mut()
                .iter_mut()
                .for_each(|it| it.secondary = dice.vector(0.0, 0.4));
        });
        self.maybe(0.4 * is_fogged, |dice, case| {
            let source = dice.pick(&[FogSource::Radial, FogSource::Coordinate]);
            case.pipeline.fog.iter_mut().for_each(|fog| fog.source = source);
            case.corners
                .as_flattened_mut()
                .iter_mut()
                .for_each(|it| it.fog = dice.between(2.0, 4.0));
        });
        self.maybe(0.4 * blends, |dice, case| {
            let Raster { blend: Some(blend), blend_color, .. } = &mut case.pipeline.raster else {
                return;
            };
            let other = dice.blend();
            blend.alpha = dice.chance(0.5).then_some([other.source, other.destination]);
            blend.equation = dice.pick(&Equation::ALL);
            for factor in [&mut blend.source, &mut blend.destination] {
                *factor = if dice.chance(0.3) { dice.pick(&Factor::CONSTANTS) } else { *factor };
            }
            *blend_color = dice.color();
        });
        self.maybe(0.05, |dice, case| {
            case.pipeline.raster.logic_op = Some(dice.pick(&LogicOp::ALL))
        });
        // In a plan of several passes, the stencil operations also reach what the alpha test discards.
        self.maybe(0.1 * f32::from(self.case.pipeline.alpha_test.is_none()), |dice, case| {
            let values = [0, 1, 0x5A, 254, 255];
            let mut stencil = Stencil::new(dice.pick(&Compare::ALL), dice.pick(&values).into());
            [stencil.fail, stencil.depth_fail, stencil.pass] =
                [(); 3].map(|()| dice.pick(&StencilOp::ALL));
            [stencil.read_mask, stencil.write_mask] =
                [(); 2].map(|()| dice.pick(&[u32::MAX, 0x3C]));
            (case.pipeline.raster.stencil, case.stored_stencil) =
                (Some(stencil), dice.pick(&values));
        });
        self.maybe(0.05, |dice, case| {
            let row = |_| (0..32).fold(0, |row, _| row << 1 | u32::from(dice.chance(0.7)));
            case.pipeline.stipple = Some(std::array::from_fn(row));
        });
    }

    /// With this probability, keeps the first throw of `change` that leaves a good case.
    fn maybe(&mut self, probability: f32, change: impl Fn(&mut Dice, &mut Case)) {
        if !self.dice.chance(probability) {
            return;
        }
        for _ in 0..TRIES {
            let mut case = self.case.clone();
            change(&mut self.dice, &mut case);
            if self.fits(&case) && tells_enough(&case) {
                self.case = case;
                return;
            }
        }
    }

    fn fits(&self, case: &Case) -> bool {
        case.pipeline.raster_lack(self.caps, Primitive::Triangles).is_none()
            && (!self.must_fit || case.pipeline.has_plan(self.caps))
    }
}

fn alpha_test(dice: &mut Dice) -> AlphaTest {
    let reference = if dice.chance(0.2) { dice.pick(&[0.0, 1.0]) } else { dice.color().x };
    AlphaTest { compare: dice.pick(&Compare::ALL), reference }
}

fn tells_enough(case: &Case) -> bool {
    let samples = case.probe();
    samples.telling * 10 >= samples.drawn * 7
        && samples.drawn * 10 >= samples.total() * 4
        && samples.left_out * 5 <= samples.total()
        && samples.mean_tolerance() <= 8.0
}
