//! Builds a value up in the framebuffer's colour, pass by pass.
//!
//! A blend is `source * f + framebuffer * g`, and the factors of GL 1.1 are enough to load,
//! multiply (`DST_COLOR, ZERO`), add (`ONE, ONE`), interpolate, and with a white source to invert
//! (`ONE_MINUS_DST_COLOR, ZERO`) and double (`DST_COLOR, ONE`).

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::draw::{Draw, Sampler, Want};
use super::graph::{Leaf, ONE, Value, ZERO};
use super::schedule::Scheduler;
use crate::pipeline::{Blend, Factor};

/// The price of drawing the mesh once, and of copying the framebuffer to a texture.
pub(super) const PASS: usize = 2;
pub(super) const COPY: usize = 5;

#[derive(Clone)]
pub(super) struct Step {
    pub(super) draw: Rc<Draw>,
    pub(super) blend: Option<Blend>,
    /// Whether the alpha test is on.
    pub(super) tested: bool,
    /// What the framebuffer holds afterward.
    pub(super) leaves: Value,
}

/// Steps that end with a value in the framebuffer.
#[derive(Clone, Default)]
pub(super) struct Recipe {
    /// Whether the first step works on what was there before the draw.
    pub(super) from_backdrop: bool,
    pub(super) steps: Vec<Step>,
    /// How many roundings reach the result, each weighed by the gain after it.
    noise: usize,
}

impl Recipe {
    pub(super) fn cost(&self) -> usize {
        let copies = self.steps.iter().any(|step| step.draw.reads(Sampler::Backdrop));
        PASS * self.steps.len() + COPY * usize::from(copies)
    }

    fn then(mut self, step: Step) -> Self {
        let reads = |blend: Blend| {
            let source = matches!(blend.source, Factor::DstColor | Factor::OneMinusDstColor);
            usize::from(source) + usize::from(blend.destination != Factor::Zero)
        };
        let gain = step.blend.map_or(0, reads);
        let exact = step.draw.makes == Want::rgb(ONE);
        self.noise = self.noise.saturating_mul(gain).saturating_add(usize::from(!exact));
        self.steps.push(step);
        self
    }
}

/// A blended pass that finishes a value.
#[derive(Clone, Copy, PartialEq)]
struct Move {
    /// What the framebuffer must hold.
    before: Option<Value>,
    source: Want,
    blend: Blend,
}

pub(super) struct Accumulator<'s, 'a> {
    scheduler: &'s mut Scheduler<'a>,
    /// The fragment's alpha, for the alpha test.
    alpha: Value,
    known: FxHashMap<Value, Option<Recipe>>,
}

impl<'s, 'a> Accumulator<'s, 'a> {
    pub(super) fn new(scheduler: &'s mut Scheduler<'a>, alpha: Value) -> Self {
        Self { scheduler, alpha, known: FxHashMap::default() }
    }

    /// The cheapest recipe for `value`, and of those the one that rounds least.
    pub(super) fn recipe(&mut self, value: Value) -> Option<Recipe> {
        let direct = self.direct(value);
        if direct.as_ref().is_some_and(|recipe| recipe.cost() <= 2 * PASS) {
            return direct;
        }
        let blend = Blend::new(Factor::OneMinusDstColor, Factor::Zero);
        let step = self.step(Want::rgb(ONE), Some(blend), value);
        let inverted = self.direct(!value).zip(step).map(|(recipe, step)| recipe.then(step));
        better(direct, inverted)
    }

    /// The best recipe that does not end by inverting.
    fn direct(&mut self, value: Value) -> Option<Recipe> {
        if let Some(known) = self.known.get(&value) {
            return known.clone();
        }
        // A way round that comes back here finds nothing.
        self.known.insert(value, None);
        let recipe = self.search(value);
        self.known.insert(value, recipe.clone());
        recipe
    }

    fn search(&mut self, value: Value) -> Option<Recipe> {
        if self.scheduler.graph.is(value, Leaf::Backdrop) {
            return Some(Recipe { from_backdrop: true, ..Recipe::default() });
        }
        let mut best = self.step(Want::rgb(value), None, value).map(|s| Recipe::default().then(s));
        if best.as_ref().is_some_and(|recipe| recipe.cost() == PASS) {
            return best;
        }
        if self.scheduler.graph.is(value, Leaf::Discarded) {
            let blacken = Blend::new(Factor::Zero, Factor::Zero);
            let step = self.step(Want::alpha(self.alpha), Some(blacken), value)?;
            return Some(self.recipe(ONE)?.then(Step { tested: true, ..step }));
        }
        for Move { before, source, blend } in self.moves(value) {
            let Some(step) = self.step(source, Some(blend), value) else { continue };
            let start = before.map_or(Some(Recipe::default()), |before| self.recipe(before));
            best = better(best, start.map(|recipe| recipe.then(step)));
        }
        let detour = self.scheduler.graph.detour(value);
        better(best, detour.and_then(|same| self.recipe(same)))
    }

    fn step(&mut self, source: Want, blend: Option<Blend>, leaves: Value) -> Option<Step> {
        Some(Step { draw: self.scheduler.draw(source)?, blend, tested: false, leaves })
    }

    fn moves(&mut self, value: Value) -> Vec<Move> {
        let mut found = Vec::new();
        for [a, b, c, d] in self.scheduler.graph.sums_of_products(value) {
            let orders = [[a, b, c, d], [b, a, c, d], [a, b, d, c], [b, a, d, c]];
            for [a, b, c, d] in orders {
                for candidate in [self.blends([a, b, c, d]), self.blends([c, d, a, b])].concat() {
                    // Starting from white is inverting by another road.
                    let roundabout = |held: Value| held == ONE || held.plain() == value.plain();
                    if !candidate.before.is_some_and(roundabout) && !found.contains(&candidate) {
                        found.push(candidate);
                    }
                }
            }
        }
        found
    }

    /// The blends that are `source * f + held * g`, with `held` in the framebuffer.
    fn blends(&self, [source, f, held, g]: [Value; 4]) -> Vec<Move> {
        let graph = &self.scheduler.graph;
        let by_alpha = |want: Want, factor: Value| {
            let ways = [(Factor::SrcAlpha, factor), (Factor::OneMinusSrcAlpha, !factor)];
            let ways = ways.into_iter().filter(move |_| graph.is_scalar(factor));
            ways.filter_map(move |(name, alpha)| Some((name, want.with(true, alpha)?)))
        };
        let before = (g != ZERO).then_some(held);
        let mut firsts = Vec::new();
        if source == ZERO {
            firsts.push((Factor::Zero, Want::default(), before));
        } else if f == ONE {
            firsts.push((Factor::One, Want::rgb(source), before));
        } else {
            for (name, held) in [(Factor::DstColor, f), (Factor::OneMinusDstColor, !f)] {
                if before.is_none_or(|before| before == held) {
                    firsts.push((name, Want::rgb(source), Some(held)));
                }
            }
            firsts.extend(by_alpha(Want::rgb(source), f).map(|(name, want)| (name, want, before)));
        }

        let mut found = Vec::new();
        for (first, want, before) in firsts {
            let seconds = match g {
                ZERO => vec![(Factor::Zero, want)],
                ONE => vec![(Factor::One, want)],
                _ => [(Factor::SrcColor, g), (Factor::OneMinusSrcColor, !g)]
                    .into_iter()
                    .filter_map(|(name, color)| Some((name, want.with(false, color)?)))
                    .chain(by_alpha(want, g))
                    .collect(),
            };
            let finish =
                |(second, source)| Move { before, source, blend: Blend::new(first, second) };
            found.extend(seconds.into_iter().map(finish));
        }
        found
    }
}

fn better(a: Option<Recipe>, b: Option<Recipe>) -> Option<Recipe> {
    let units =
        |recipe: &Recipe| recipe.steps.iter().map(|step| step.draw.units.len()).sum::<usize>();
    a.into_iter().chain(b).min_by_key(|recipe| (recipe.cost(), recipe.noise, units(recipe)))
}
