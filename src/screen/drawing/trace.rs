//! Following steps and ridges through one level of a texture's pyramid.
//!
//! A trace starts where a response is strongest and moves on a texel at a time, as a pen does. The
//! weaker the response, the less it turns, which carries it straight over gaps and crossings. Each step
//! scores by how far the response stands above the grain, and the trace is cut back to where its score
//! peaked. Grain seldom scores for long, so it leaves no trace.

use glam::{IVec2, Vec2, Vec3A};

use super::grain::{ACROSS, Feature, Grain};
use super::plane::Plane;
use super::select::Line;

/// A trace starts at this *clarity*: its contrast in standard deviations of the grain.
const SEED_CLARITY: f32 = 3.0;
/// A step scores its clarity less the first of these, so that grain loses. The second caps the clarity,
/// so that one bright speck is no line.
const BREAK_EVEN: f32 = 2.2;
const MOST_CLARITY: f32 = 5.0;
/// A trace that scores less is not worth judging.
const LEAST_SCORE: f32 = 7.0;
/// A trace is given up when its score has fallen this far from its best: the first, plus the second
/// times that best, up to the third. So a long line jumps a longer gap.
const LEAST_FALL: f32 = 6.0;
const FALL_PER_SCORE: f32 = 0.15;
const MOST_FALL: f32 = 24.0;
/// Grain counts as at least this share of a trace's own contrast.
const OWN_GRAIN: f32 = 0.13;
/// The clarity at which a crest is followed fully, and how far a trace then turns for each texel aside.
const TRUSTED_CLARITY: f32 = 7.0;
const STEERING: f32 = 0.8;
/// Blur carries a line on past its end, so its last steps go if they have less than this share of its contrast.
const END_CONTRAST: f32 = 0.6;

/// Where a trace starts.
struct Seed {
    at: Vec2,
    normal: Vec2,
    /// The unit direction in colour space of its response.
    hue: Vec3A,
    clarity: f32,
}

pub(super) struct Tracer<'a> {
    /// Blurred by one texel.
    plane: &'a Plane,
    used: &'a [bool],
    feature: Feature,
    /// The feature's response for each direction.
    pub responses: [Plane; 4],
    pub grain: Grain,
    /// For each texel, the number of the last trace that passed, and that trace's direction there.
    visits: Vec<(u32, [i8; 2])>,
}

/// One step of a trace.
#[derive(Clone, Copy)]
struct Footing {
    at: Vec2,
    heading: Vec2,
    contrast: f32,
    clarity: f32,
}

impl<'a> Tracer<'a> {
    pub fn new(plane: &'a Plane, used: &'a [bool], feature: Feature) -> Self {
        let responses = ACROSS.map(|across| feature.response(plane, across));
        let grain = Grain::measure(&responses, used, feature);
        Self { plane, used, feature, responses, grain, visits: vec![(0, [0; 2]); plane.grid.len()] }
    }

    pub fn lines(&mut self) -> Vec<Line> {
        let mut traces = Vec::new();
        for (number, seed) in (1..).zip(self.seeds()) {
            let heading = seed.normal.perp();
            if self.is_taken(seed.at, heading) {
                continue;
            }
            let mut path = self.follow(&seed, heading, number);
            path.reverse();
            path.extend(self.follow(&seed, -heading, number).into_iter().skip(1));
            let mean =
                |of: fn(&Footing) -> f32| path.iter().map(of).sum::<f32>() / path.len() as f32;
            let score: f32 = path.iter().map(|step| score(step.clarity)).sum();
            if score >= LEAST_SCORE {
                let is_dark = self.feature == Feature::Ridge && seed.hue.x < 0.0;
                let contrast = mean(|it| it.contrast) * if is_dark { -1.0 } else { 1.0 };
                let points = path.iter().map(|step| step.at).collect();
                traces.push(Line {
                    points,
                    contrast,
                    clarity: mean(|it| it.clarity),
                    score,
                    is_colored: seed.hue.x.abs() < 0.75,
                    ..Line::of(self.feature)
                });
            }
        }
        traces
    }

    /// The crests of the response that stand well above the grain, the clearest first.
    fn seeds(&self) -> Vec<Seed> {
        let (plane, feature) = (self.plane, self.feature);
        let quietest = (SEED_CLARITY * self.grain.least()).recip();
        let mut seeds = Vec::new();
        // Half the texels are enough, since a line passes through many.
        let [a, b, c, d] = self.responses.each_ref().map(|response| &response.values[..]);
        for (index, at) in
            plane.grid.texels().enumerate().filter(|(_, at)| (at.x + at.y / 2) % 2 == 0)
        {
            let responses = [a[index], b[index], c[index], d[index]];
            let most = a[index].abs().max(b[index].abs()).max(c[index].abs().max(d[index].abs()));
            if (most * quietest).length_squared() < 1.0 || !self.used[index] {
                continue;
            }
            let size = |way: usize| responses[way].length_squared();
            let way = (1..4).fold(0, |best, way| if size(way) > size(best) { way } else { best });
            let (response, across) = (responses[way], ACROSS[way]);
            let beside = |side: IVec2| self.responses[way].at(at + side).dot(response);
            if beside(across).max(beside(-across)) > size(way) {
                continue;
            }
            let hue = response.normalize();
            if response.length()
                < 0.8
                    * SEED_CLARITY
                    * self.grain.at(at.as_vec2(), across.as_vec2().normalize(), hue)
            {
                continue;
            }
            let [a, b, c, d] = responses.map(|it| it.dot(hue));
            let normal = match feature {
                Feature::Step => Vec2::new(a, c).normalize_or(Vec2::X),
                Feature::Ridge => Vec2::from_angle(0.5 * (b - d).atan2(a - c)),
            };
            let clarity =
                self.probe(at.as_vec2(), normal, hue).1 / self.grain.at(at.as_vec2(), normal, hue);
            if clarity >= SEED_CLARITY {
                seeds.push(Seed { at: at.as_vec2(), normal, hue, clarity });
            }
        }
        seeds.sort_by(|a, b| b.clarity.total_cmp(&a.clarity));
        seeds
    }

    /// How far along `normal` the crest lies from a position, and its contrast.
    fn probe(&self, at: Vec2, normal: Vec2, hue: Vec3A) -> (f32, f32) {
        // The profile across the line, with this position at index 3.
        let mut f = [0.0; 7];
        for (step, value) in (-3..).zip(&mut f) {
            *value = self.plane.sample(at + normal * step as f32).dot(hue);
        }
        let [before, here, after] = match self.feature {
            Feature::Step => [2, 3, 4].map(|i| f[i + 1] - f[i - 1]),
            Feature::Ridge => [2, 3, 4].map(|i| f[i] - 0.5 * (f[i - 2] + f[i + 2])),
        };
        let bend = 2.0 * here - before - after;
        let shift =
            (0.5 * (after - before) / bend.max(0.3 * here.abs()).max(1e-6)).clamp(-1.0, 1.0);
        let peak = here + 0.25 * (after - before) * shift;
        let contrast = match self.feature {
            // A step rises no further past its sides, where the slope of a stain goes on.
            Feature::Step => {
                let (inner, outer) = (f[4] - f[2], f[6] - f[0]);
                peak - (outer - 2.0 * inner).max(0.0)
            }
            // The shoulder of a step has a response too, but is not above both its sides.
            Feature::Ridge => {
                let top = f[3].max(f[2]).max(f[4]);
                peak.min(1.2 * (top - f[0].min(f[1]).max(f[5].min(f[6]))))
            }
        };
        (shift, contrast)
    }

    /// Whether any trace has passed a position in much the same direction.
    fn is_taken(&self, at: Vec2, heading: Vec2) -> bool {
        [-0.7, 0.0, 0.7].iter().any(|&side| {
            let (number, [x, y]) = self.visits[self.plane.grid.nearest(at + side * heading.perp())];
            number != 0 && heading.dot(Vec2::new(x.into(), y.into())).abs() > 0.75 * 127.0
        })
    }

    /// The steps from a seed in one direction, as far as its score rises.
    fn follow(&mut self, seed: &Seed, mut heading: Vec2, number: u32) -> Vec<Footing> {
        let grid = self.plane.grid;
        // The normal keeps its side, which a step's sign depends on.
        let side = heading.perp().dot(seed.normal).signum();
        let (mut at, mut grain) = (seed.at, 1.0);
        let (mut path, mut total, mut best, mut kept) = (Vec::<Footing>::new(), 0.0, f32::MIN, 1);
        let mut usual = 0.0;
        loop {
            let normal = side * heading.perp();
            if path.len() % 4 == 0 {
                grain = self.grain.at(at, normal, seed.hue);
            }
            let (shift, contrast) = self.probe(at, normal, seed.hue);
            // A strong line does not run on into a faint one, which would then be drawn as boldly.
            let grain = grain.max(OWN_GRAIN * usual);
            let clarity = contrast / grain;
            let trust = ((clarity - 1.0) / TRUSTED_CLARITY).clamp(0.0, 1.0);
            at += normal
                * shift
                * if path.is_empty() {
                    1.0
                } else {
                    (0.25 + 0.75 * trust) * f32::from(clarity > 1.0)
                };
            if !path.is_empty() {
                heading = (heading
                    + normal
                        * shift
                        * (0.04 + STEERING * trust * trust)
                        * f32::from(clarity > 1.0))
                .normalize();
            }
            path.push(Footing { at, heading, contrast, clarity });
            usual += (contrast - usual) / (path.len() as f32).min(24.0);
            total += score(clarity);
            if total >= best {
                (best, kept) = (total, path.len());
            }
            // It is marked a little behind, so that it meets its own marks only when it has come round.
            if let Some(behind) =
                path.len().checked_sub(4).filter(|&behind| behind >= 1).map(|behind| path[behind])
            {
                self.mark(behind, number);
            }
            let budget = (LEAST_FALL + FALL_PER_SCORE * best).min(MOST_FALL);
            let has_met = path.len() > 3 && self.is_taken(at, heading);
            at += heading;
            let is_lost =
                total < best - budget || !grid.contains(at) || !self.used[grid.nearest(at)];
            if has_met || is_lost || path.len() > grid.len() {
                break;
            }
        }
        // Where a ridge ends it fades, and its crest swerves toward a corner.
        let usual = path[..kept].iter().map(|step| step.contrast).sum::<f32>() / kept as f32;
        kept -= path[1..kept]
            .iter()
            .rev()
            .take(3)
            .take_while(|step| step.contrast < END_CONTRAST * usual)
            .count();
        for step in &path[kept..] {
            let visit = &mut self.visits[grid.nearest(step.at)];
            visit.0 *= u32::from(visit.0 != number);
        }
        path.truncate(kept);
        path.iter().skip(1).for_each(|&step| self.mark(step, number));
        path
    }

    fn mark(&mut self, step: Footing, number: u32) {
        let way = (step.heading * 127.0).to_array().map(|it| it as i8);
        self.visits[self.plane.grid.nearest(step.at)] = (number, way);
    }
}

/// What a step adds to its trace's score.
fn score(clarity: f32) -> f32 {
    clarity.clamp(0.0, MOST_CLARITY) - BREAK_EVEN
}
