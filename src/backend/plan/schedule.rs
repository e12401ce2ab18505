//! Finds the fewest units that make a colour and an alpha in one pass.
//!
//! The search runs backward. Each way for the last unit to finish the job leaves a smaller job for
//! the units before it, until what is left is the primary colour.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draw::{Draw, Sampler, Shade, Unit, Want};
use super::forms::{Form, forms};
use super::graph::{Graph, Leaf, ONE, Term, Value};
use super::identities::both_orders;
use super::structure::Structure;
use super::wiring::{Sockets, Wiring};
use crate::backend::{Caps, Feature};
use crate::pipeline::Format;

/// How many jobs the search for one pass may look at before it gives up.
const PATIENCE: usize = 600;
/// More units than any card has.
const NEVER: usize = usize::MAX / 2;

/// A channel of a texture that holds a value, or one minus it.
#[derive(Clone, Copy)]
pub(super) struct TextureRead {
    pub(super) sampler: Sampler,
    pub(super) alpha: bool,
    pub(super) inverted: bool,
}

pub(super) struct Scheduler<'a> {
    pub(super) graph: Graph,
    pub(super) caps: &'a Caps,
    pub(super) structure: &'a Structure,
    /// What each spill holds, where it may be read.
    spills: Vec<Option<Value>>,
    forms: FxHashMap<(Value, bool), Rc<[Form]>>,
    depths: FxHashMap<(Value, Shade), usize>,
    dead_ends: FxHashSet<(Want, Shade, usize, Sockets)>,
    draws: FxHashMap<Want, Option<Rc<Draw>>>,
    patience: usize,
    /// How many settings of a unit have been tried in all, which is what the time goes with.
    effort: usize,
    /// The effort at which no more units are looked for.
    limit: usize,
}

impl<'a> Scheduler<'a> {
    pub(super) fn new(graph: Graph, caps: &'a Caps, structure: &'a Structure) -> Self {
        Self {
            graph,
            caps,
            structure,
            spills: Vec::new(),
            forms: FxHashMap::default(),
            depths: FxHashMap::default(),
            dead_ends: FxHashSet::default(),
            draws: FxHashMap::default(),
            patience: 0,
            effort: 0,
            limit: usize::MAX,
        }
    }

    /// Lets passes read these spills from now on, and no others.
    pub(super) fn offer(&mut self, mut spills: Vec<Option<Value>>) {
        spills.truncate(spills.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        if self.spills != spills {
            self.spills = spills;
            self.depths.clear();
            self.dead_ends.clear();
            self.draws.clear();
        }
    }

    /// Runs a search that can be done without. Past this much effort, it finds no more passes.
    pub(super) fn within<T>(&mut self, effort: usize, search: impl FnOnce(&mut Self) -> T) -> T {
        self.limit = self.effort + effort;
        let found = search(self);
        self.limit = usize::MAX;
        found
    }

    pub(super) fn is_spent(&self) -> bool {
        self.effort >= self.limit
    }

    /// One pass that makes `want`.
    pub(super) fn draw(&mut self, want: Want) -> Option<Rc<Draw>> {
        if let Some(known) = self.draws.get(&want) {
            return known.clone();
        }
        let draw = self.search(want).map(Rc::new);
        if !self.is_spent() {
            self.draws.insert(want, draw.clone());
        }
        draw
    }

    fn search(&mut self, makes: Want) -> Option<Draw> {
        self.patience = PATIENCE;
        let endings = self.endings(makes.rgb);
        let shades = [Shade::Solid, Shade::Lit, Shade::Highlight];
        let shades = &shades[..2 + usize::from(self.structure.adds_specular)];
        for count in 0..=self.caps.units() {
            for &(rgb, adds_specular, fog) in &endings {
                for &shade in shades.iter().filter(|&&s| !adds_specular || s == Shade::Lit) {
                    let (want, mut chain) = (Want { rgb, ..makes }, Vec::new());
                    if let Some(first) =
                        self.fill(want, shade, count, Sockets::default(), &mut chain)
                    {
                        let units = self.plug(first.sockets, chain);
                        let solid = first.previous;
                        return Some(Draw { makes, shade, solid, units, adds_specular, fog });
                    }
                }
            }
        }
        None
    }

    /// What the units must make, for each use of the specular sum and the fog that follow them.
    fn endings(&mut self, rgb: Option<Value>) -> Vec<(Option<Value>, bool, Option<Value>)> {
        let Some(rgb) = rgb else { return vec![(None, false, None)] };
        let mut unfogged = vec![(rgb, None)];
        for [near, far, by] in self.graph.ramps(rgb) {
            if self.graph.is(by, Leaf::Clearness) && self.graph.is_constant(far) {
                unfogged.push((near, Some(far)));
            }
        }
        let mut found = Vec::new();
        for (value, fog) in unfogged {
            found.push((Some(value), false, fog));
            if self.structure.adds_specular && self.caps.has(Feature::SeparateSpecular) {
                let sums = both_orders(self.graph.sums(value)).into_iter();
                let lit = sums.filter(|&[_, added]| self.graph.is(added, Leaf::Secondary));
                found.extend(lit.map(|[rest, _]| (Some(rest), true, fog)));
            }
        }
        found
    }

    /// Makes `want` in `count` units, and appends them to `chain` in order. Returns the first
    /// unit's wiring, whose previous colour is the primary one.
    fn fill(
        &mut self,
        want: Want,
        shade: Shade,
        count: usize,
        sockets: Sockets,
        chain: &mut Vec<Unit>,
    ) -> Option<Wiring> {
        if count == 0 {
            let primary = |alpha: bool| {
                want.channel(alpha).is_none_or(|value| match shade {
                    Shade::Solid => self.graph.is_constant(value),
                    _ => !value.inverted && self.primary_channel(value, shade) == Some(alpha),
                })
            };
            let start = Wiring { previous: want, constant: Want::default(), sockets };
            return (primary(false) && primary(true)).then_some(start);
        }
        if self.is_spent() {
            self.patience = 0;
        }
        if self.patience == 0 || want.values().any(|v| self.depth(v, shade) > count) {
            return None;
        }
        let job =
            (want, shade, count, if self.shares() { sockets.sorted() } else { Sockets::default() });
        if self.dead_ends.contains(&job) {
            return None;
        }
        self.patience -= 1;
        let candidates = self.last_units(want, shade, count - 1, sockets);
        self.effort += 1 + candidates.len();
        for (unit, wiring) in candidates {
            if wiring.previous != want
                && let Some(first) =
                    self.fill(wiring.previous, shade, count - 1, wiring.sockets, chain)
            {
                chain.push(unit);
                return Some(first);
            }
        }
        if self.patience > 0 {
            self.dead_ends.insert(job);
        }
        None
    }

    /// No fewer units than this make `value` or one minus it.
    pub(super) fn depth(&mut self, value: Value, shade: Shade) -> usize {
        let value = value.plain();
        if self.graph.is_constant(value)
            || self.primary_channel(value, shade).is_some()
            || !self.readings(value).is_empty()
        {
            return 0;
        }
        if let Some(&depth) = self.depths.get(&(value, shade)) {
            return depth;
        }
        self.depths.insert((value, shade), NEVER);
        let mut least = NEVER;
        for (target, four) in [(value, false), (!value, false), (value, true), (!value, true)] {
            for form in self.forms(target, four).iter() {
                let mut computed: Vec<Value> = form.function.operands().map(Value::plain).collect();
                computed.sort();
                computed.dedup();
                computed.retain(|&operand| self.depth(operand, shade) > 0);
                // Only a colour and an alpha come from the unit before.
                let colors = computed.iter().filter(|&&v| !self.graph.is_scalar(v)).count();
                if computed.len() <= 2 && colors <= 1 {
                    let deepest = computed.iter().map(|&v| self.depth(v, shade)).max();
                    least = least.min(deepest.unwrap_or(0) + 1);
                }
            }
        }
        self.depths.insert((value, shade), least);
        least
    }

    pub(super) fn forms(&mut self, value: Value, four: bool) -> Rc<[Form]> {
        let Self { graph, caps, .. } = self;
        let find = || match four && !caps.has(Feature::Combine4) {
            true => Rc::default(),
            false => forms(graph, caps, value, four).into(),
        };
        Rc::clone(self.forms.entry((value, four)).or_insert_with(find))
    }

    /// Whether a unit can read another's texture in some mode.
    pub(super) fn shares(&self) -> bool {
        self.caps.has(Feature::Crossbar) || self.caps.has(Feature::Combine4)
    }

    /// Whether `value` is the primary alpha or the primary colour, if it is either.
    pub(super) fn primary_channel(&self, value: Value, shade: Shade) -> Option<bool> {
        match (self.graph.term(value), shade) {
            (Term::Leaf(Leaf::Primary), Shade::Lit) => Some(false),
            (Term::Leaf(Leaf::Secondary), Shade::Highlight) => Some(false),
            (Term::Leaf(Leaf::PrimaryAlpha), Shade::Lit | Shade::Highlight) => Some(true),
            _ => None,
        }
    }

    /// The textures that hold `value`.
    pub(super) fn readings(&self, value: Value) -> Vec<TextureRead> {
        let given = match *self.graph.term(value) {
            Term::Leaf(Leaf::Texel(stage)) => Some((Sampler::Bound(stage), false)),
            Term::Leaf(Leaf::TexelAlpha(stage)) => Some((Sampler::Bound(stage), true)),
            Term::Leaf(Leaf::Backdrop) => Some((Sampler::Backdrop, false)),
            Term::Leaf(Leaf::BackdropAlpha) => Some((Sampler::Backdrop, true)),
            _ => None,
        };
        let given =
            given.map(|(sampler, alpha)| TextureRead { sampler, alpha, inverted: value.inverted });
        let spilled = self.spills.iter().enumerate().filter_map(|(index, held)| {
            let held = held.filter(|held| held.plain() == value.plain())?;
            let (sampler, alpha) = (Sampler::Spill(index), self.graph.is_scalar(held));
            Some(TextureRead { sampler, alpha, inverted: held != value })
        });
        given.into_iter().chain(spilled).collect()
    }

    /// A texture's format, and the colour and alpha that it holds.
    pub(super) fn contents(&mut self, sampler: Sampler) -> (Format, [Value; 2]) {
        let spilled = |index: usize| self.spills[index].unwrap_or(ONE);
        match sampler {
            Sampler::White => (Format::Luminance, [ONE; 2]),
            Sampler::Bound(stage) => {
                (self.structure.format(stage), self.structure.texel(&mut self.graph, stage))
            }
            Sampler::Backdrop => {
                (Format::Rgba, [Leaf::Backdrop, Leaf::BackdropAlpha].map(|l| self.graph.leaf(l)))
            }
            // An intensity is copied from red, which is how a colour comes back as an alpha.
            Sampler::Spill(index) if self.graph.is_scalar(spilled(index)) => {
                (Format::Intensity, [spilled(index); 2])
            }
            Sampler::Spill(index) => (Format::Rgb, [spilled(index), ONE]),
        }
    }
}
