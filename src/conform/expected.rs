//! A case's picture, worked out on the CPU: section 3.5.1 between the reference's two halves.

use std::fmt;
use std::ops::AddAssign;

use glam::{Vec2, Vec3, Vec4};

use super::case::{Case, Picture, Route, TRIANGLES};
use super::departures;
use super::sampler::sample;
use super::tolerance::{Errors, Inexact, STEP, merge, shade};
use crate::pipeline::{
    Cascade, Filter, Fragment, Image, MAX_UNITS, Pipeline, Target, Varyings, Vertex, Winding,
};

/// How far from a pixel's centre a driver may take its values, in pixels. Clipping makes new
/// corners, which are then moved to the driver's grid.
const PIXEL_SLACK: f32 = 1.0 / 256.0;
/// How far off a texture coordinate may be, in texels: filter weights have 8 bits.
const TEXEL_SLACK: f32 = 1.0 / 256.0;
/// How far off a position or a normal may be when it is lit.
const VERTEX_SLACK: f32 = 1e-4;
/// A pixel whose tolerance is wider than this would prove little.
const WIDEST: f32 = 16.0 * STEP;
/// For the reference's own floats.
const FLOAT_SLACK: f32 = 0.02 * STEP;

/// What one pixel should hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sample {
    /// The background: nothing covers the pixel, or its fragment is discarded.
    Untouched,
    Drawn(Inexact),
    /// It lies on a discontinuity, such as a texel's edge or the alpha test's reference.
    Undecided,
    /// The driver is known to get it wrong.
    Excused,
}

/// How much a comparison showed, in pixels that a triangle covers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Samples {
    /// Those that were drawn and compared.
    pub drawn: u64,
    /// Those of them with a colour channel that is neither 0 nor 255, nor the background's.
    pub telling: u64,
    /// Those that were rightly culled, clipped or discarded.
    pub discarded: u64,
    /// Those on a discontinuity, or with a tolerance above 16/255, which were not compared.
    pub left_out: u64,
    /// Those that Mesa's combiners are known to get wrong, which were not compared either.
    pub excused: u64,
    /// The sum, over those drawn, of the widest channel's tolerance in 255ths.
    tolerance: f64,
}

impl Samples {
    /// All of them.
    pub fn total(&self) -> u64 {
        self.drawn + self.discarded + self.left_out + self.excused
    }

    /// The mean tolerance of a drawn pixel's widest channel, in 255ths.
    pub fn mean_tolerance(&self) -> f64 {
        self.tolerance / self.drawn.max(1) as f64
    }

    fn count(&mut self, sample: Sample, background: Vec4) {
        match sample {
            Sample::Untouched => self.discarded += 1,
            Sample::Undecided => self.left_out += 1,
            Sample::Excused => self.excused += 1,
            Sample::Drawn(Inexact { value, error }) => {
                let clear = value.min(1.0 - value).min((value - background).abs());
                self.drawn += 1;
                self.telling += u64::from(clear.truncate().max_element() > STEP);
                self.tolerance += f64::from(error.max_element() / STEP);
            }
        }
    }
}

impl AddAssign for Samples {
    fn add_assign(&mut self, other: Self) {
        self.drawn += other.drawn;
        self.telling += other.telling;
        self.discarded += other.discarded;
        self.left_out += other.left_out;
        self.excused += other.excused;
        self.tolerance += other.tolerance;
    }
}

/// The pixel of a picture that is farthest past its tolerance. Colours are RGBA in 255ths.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct WrongPixel {
    /// Where it is, from the lower left.
    pub pixel: (u32, u32),
    /// What was drawn.
    pub found: [u8; 4],
    /// What the reference gives.
    pub expected: [f32; 4],
    /// How far apart the two may be.
    pub tolerance: [f32; 4],
    /// How many pixels are past their tolerance in all.
    pub count: usize,
}

impl fmt::Display for WrongPixel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { pixel, found, expected, tolerance, count } = self;
        write!(f, "pixel {pixel:?} is {found:?}, and should be {expected:.1?} ± {tolerance:.1?}")?;
        write!(f, " (wrong pixels: {count})")
    }
}

impl std::error::Error for WrongPixel {}

/// A triangle after the vertex stage.
struct Triangle<'a> {
    case: &'a Case,
    route: Route,
    window: [Vec2; 3],
    w: Vec3,
    varyings: [Varyings; 3],
    /// 0 for a front face, 1 for a back face.
    side: usize,
    /// How far off the lit colours may be. This is large at the rim of a spot light's cone.
    light_error: (Vec4, Vec3),
    textures_read: [bool; MAX_UNITS],
}

impl<'a> Triangle<'a> {
    fn new(case: &'a Case, route: Route, index: usize) -> Self {
        let (window, pipeline) = (TRIANGLES[index], &case.pipeline);
        let clockwise = (window[1] - window[0]).perp_dot(window[2] - window[0]) < 0.0;
        let side = usize::from(clockwise != (pipeline.raster.front_face == Winding::Clockwise));
        let vertices = case.vertices(index);
        let varyings = vertices.map(|vertex| pipeline.vertex(&vertex, case.model_view));

        let mut nudged = Pipeline { cascade: Cascade::default(), ..pipeline.clone() };
        nudged
            .lighting
            .iter_mut()
            .filter(|_| route.departs)
            .for_each(departures::as_mesa_may_light);
        let mut light_error = (Vec4::ZERO, Vec3::ZERO);
        let nudges = Vec3::AXES.into_iter().flat_map(|axis| [axis, -axis]);
        for nudge in nudges.filter(|_| pipeline.lighting.is_some()).map(|it| it * VERTEX_SLACK) {
            for (vertex, lit) in vertices.iter().zip(&varyings) {
                let position = vertex.position + nudge.extend(0.0);
                let moved = Vertex { position, normal: vertex.normal + nudge, ..*vertex };
                let moved = nudged.vertex(&moved, case.model_view);
                light_error = (
                    light_error.0.max((moved.primary[side] - lit.primary[side]).abs()),
                    light_error.1.max((moved.secondary[side] - lit.secondary[side]).abs()),
                );
            }
        }
        let w = case.corners[index].each_ref().map(|corner| case.w(corner)).into();
        let textures_read = pipeline.cascade.textures_read();
        Self { case, route, window, w, varyings, side, light_error, textures_read }
    }

    /// Each corner's share of the values at `point`, with perspective.
    fn shares(&self, point: Vec2) -> Vec3 {
        let [a, b, c] = self.window.map(|corner| corner - point);
        let shares = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)) / self.w;
        shares / shares.element_sum()
    }

    fn covers(&self, point: Vec2) -> bool {
        let [a, b, c] = self.window.map(|corner| corner - point);
        let areas = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
        areas.min_element() * areas.max_element() > 0.0
    }

    /// The fragment at `point`, with each texture read `nudge` texels away.
    fn fragment(&self, point: Vec2, nudge: Vec2) -> Option<Fragment> {
        let mix = |shares: Vec3, value: &dyn Fn(&Varyings) -> Vec4| {
            let [a, b, c] = self.varyings.each_ref().map(value);
            a * shares.x + b * shares.y + c * shares.z
        };
        let smooth = self.shares(point);
        let shading = if self.case.pipeline.flat { Vec3::Z } else { smooth };
        let mut fragment = Fragment::new(mix(shading, &|corner| corner.primary[self.side]));
        fragment.secondary = mix(shading, &|it| it.secondary[self.side].extend(0.0)).truncate();
        fragment.eye = mix(smooth, &|corner| corner.eye);
        fragment.fog = mix(smooth, &|corner| Vec4::splat(corner.fog)).x;
        for (unit, image) in self.images() {
            let coords = mix(smooth, &|corner| corner.coords[unit]);
            fragment.texels[unit] = sample(image, coords + texel_offset(image, coords, nudge))?;
        }
        Some(fragment)
    }

    fn images(&self) -> impl Iterator<Item = (usize, &Image)> {
        self.case.images.iter().enumerate().filter(|(unit, _)| self.textures_read[*unit])
    }

    /// The fragment at a pixel's centre, and how much it differs from those just around it.
    fn inputs(&self, centre: Vec2) -> Option<(Fragment, Errors)> {
        let fragment = self.fragment(centre, Vec2::ZERO)?;
        let clipped = |fragment: &Fragment| {
            self.case.pipeline.clip_planes.iter().any(|plane| plane.dot(fragment.eye) < 0.0)
        };
        let mut errors = Errors::default();
        for way in [Vec2::ONE, -Vec2::ONE, Vec2::new(1.0, -1.0), Vec2::new(-1.0, 1.0)] {
            let moved = self.fragment(centre + way * PIXEL_SLACK, Vec2::ZERO)?;
            let nudged = self.fragment(centre, way * TEXEL_SLACK)?;
            if clipped(&moved) != clipped(&fragment) {
                return None;
            }
            errors.primary = errors.primary.max((moved.primary - fragment.primary).abs());
            errors.secondary = errors.secondary.max((moved.secondary - fragment.secondary).abs());
            errors.depth = errors
                .depth
                .max((moved.eye.z - fragment.eye.z).abs())
                .max((moved.fog - fragment.fog).abs());
            for (unit, _) in self.images() {
                let stray = |other: &Fragment| (other.texels[unit] - fragment.texels[unit]).abs();
                errors.texels[unit] = errors.texels[unit].max(stray(&moved) + stray(&nudged));
            }
        }
        errors.primary += self.light_error.0 + STEP / 2.0;
        errors.secondary += self.light_error.1 + STEP / 2.0;
        for (unit, image) in self.images() {
            // A filter may truncate to 8 bits after each axis.
            if image.sampling().magnify == Filter::Linear {
                errors.texels[unit] += image.target().dimensions() as f32 * STEP;
            }
        }
        Some((fragment, errors))
    }

    fn sample(&self, centre: Vec2) -> Sample {
        let Route { passes, departs, .. } = self.route;
        let (pipeline, background) = (&self.case.pipeline, self.route.stored(self.case.background));
        if self.route.loses_stipple {
            return Sample::Excused;
        }
        if pipeline.raster.cull.is_some_and(|face| face.includes(self.side == 1))
            || !pipeline.stipple_keeps(centre.x as u32, centre.y as u32)
        {
            return Sample::Untouched;
        }
        if departs && self.side == 1 && departures::garbles_back_faces(pipeline) {
            return Sample::Excused;
        }
        let Some((fragment, errors)) = self.inputs(centre) else { return Sample::Undecided };
        // Between passes a result is rounded to the framebuffer, and blended by rounded products.
        let rounding = if passes > 1 { STEP } else { STEP / 2.0 };
        let shaded = shade(pipeline, &fragment, &errors, rounding);
        if departs && departures::overflows_into_fog(pipeline, &fragment, shaded) {
            return Sample::Excused;
        }
        if let Some(test) = pipeline.alpha_test {
            let (alpha, error) = (shaded.value.w, shaded.error.w + FLOAT_SLACK);
            let nearest = test.reference.clamp(alpha - error, alpha + error);
            let others = [alpha - error, nearest, alpha + error];
            if others.iter().any(|&other| test.keeps(other) != test.keeps(alpha)) {
                return Sample::Undecided;
            }
        }
        // The value is the reference's own. Only the error comes from the propagation.
        let Some(value) = pipeline.fragment(&fragment) else { return Sample::Untouched };
        let stencil = pipeline.raster.stencil.filter(|_| self.route.has_stencil);
        let passes_stencil = stencil.is_none_or(|it| it.eval(self.case.stored_stencil, true).0);
        let is_inverted = stencil.and(self.case.changed_stencil()).is_some();
        let mut merged = match (passes_stencil, is_inverted) {
            (false, false) => return Sample::Untouched,
            (false, true) => Inexact { value: background, error: Vec4::ZERO },
            _ => merge(&pipeline.raster, Inexact { value, ..shaded }, background, rounding),
        };
        if is_inverted {
            merged.value = 1.0 - merged.value;
        }
        let error = merged.error + FLOAT_SLACK + passes.saturating_sub(1) as f32 * STEP / 2.0;
        let decided = error.cmple(Vec4::splat(WIDEST)).all();
        let value = self.route.stored(merged.value);
        if decided { Sample::Drawn(Inexact { value, error }) } else { Sample::Undecided }
    }
}

/// What to add to `coords` to move the lookup by about `texels`.
fn texel_offset(image: &Image, coords: Vec4, texels: Vec2) -> Vec4 {
    let across = texels.extend(texels.x) / super::sampler::size(image);
    if image.target() != Target::Cube {
        return across.extend(0.0) * coords.w;
    }
    let axis = coords.truncate().abs().max_position();
    let mut offset = Vec4::ZERO;
    (offset[(axis + 1) % 3], offset[(axis + 2) % 3]) = (across.x, across.y);
    offset * 2.0 * coords[axis]
}

impl Case {
    /// Every `stride`th pixel's index and, where a triangle covers it, its sample.
    fn expected(&self, route: Route, stride: usize) -> Vec<(usize, Option<Sample>)> {
        let triangles =
            Vec::from_iter((0..TRIANGLES.len()).map(|it| Triangle::new(self, route, it)));
        let (width, height) = (Self::SIZE.0 as usize, Self::SIZE.1 as usize);
        let sample = |index: usize| {
            let centre = Vec2::new((index % width) as f32, (index / width) as f32) + 0.5;
            let triangle = triangles.iter().find(|triangle| triangle.covers(centre));
            (index, triangle.map(|triangle| triangle.sample(centre)))
        };
        (0..width * height).step_by(stride).map(sample).collect()
    }

    /// What a few pixels, spread over the picture, would show.
    pub(super) fn probe(&self) -> Samples {
        let mut samples = Samples::default();
        let covered = self
            .expected(
                Route {
                    passes: 1,
                    departs: false,
                    loses_stipple: false,
                    has_alpha: true,
                    has_stencil: true,
                },
                29,
            )
            .into_iter()
            .filter_map(|(_, sample)| sample);
        covered.for_each(|sample| samples.count(sample, self.background));
        samples
    }

    /// Holds a picture of this case to the CPU reference, within the rounding of its passes.
    ///
    /// # Errors
    /// The worst pixel, if any is past its tolerance.
    pub fn compare(&self, picture: &Picture) -> Result<Samples, WrongPixel> {
        Reference::new(self, picture.route).compare(picture)
    }
}

/// What every pixel of a case should hold, when it is drawn by some route.
pub(super) struct Reference {
    pub(super) route: Route,
    pub(super) samples: Samples,
    pixels: Vec<Option<Inexact>>,
}

impl Reference {
    pub(super) fn new(case: &Case, route: Route) -> Self {
        let mut samples = Samples::default();
        let background =
            Inexact { value: route.stored(case.background), error: Vec4::splat(FLOAT_SLACK) };
        let pixels = Vec::from_iter(case.expected(route, 1).into_iter().map(|(_, sample)| {
            sample.inspect(|&sample| samples.count(sample, case.background));
            match sample {
                None | Some(Sample::Untouched) => Some(background),
                Some(Sample::Drawn(color)) => Some(color),
                Some(Sample::Undecided | Sample::Excused) => None,
            }
        }));
        Self { route, samples, pixels }
    }

    pub(super) fn compare(&self, picture: &Picture) -> Result<Samples, WrongPixel> {
        let pairs = (0..).zip(self.pixels.iter().zip(&picture.pixels));
        let wrong = Vec::from_iter(pairs.filter_map(|(index, (expected, &found))| {
            let Inexact { value, error } = (*expected)?;
            let gap = (Vec4::from(found.map(f32::from)) * STEP - value).abs();
            let excess = (gap - error).max_element();
            (excess > 0.0).then_some((excess, index, found, value, error))
        }));
        match wrong.iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
            None => Ok(self.samples),
            Some(&(_, index, found, value, error)) => Err(WrongPixel {
                pixel: (index % Case::SIZE.0, index / Case::SIZE.0),
                found,
                expected: (value / STEP).into(),
                tolerance: (error / STEP).into(),
                count: wrong.len(),
            }),
        }
    }
}
