//! Chooses which values to build first and copy to textures.
//!
//! With every term spilled, any expression can be built one operation at a time. The search starts
//! there, and gives up one spill after another, the earliest first, wherever that is no dearer.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::rc::Rc;

use super::accumulate::{Accumulator, COPY, PASS, Recipe};
use super::draw::{Draw, Want};
use super::graph::{Graph, Leaf, Term, Value};
use super::schedule::Scheduler;

/// The effort allowed for doing without spills, and again for giving them up one by one. Random
/// pipelines seldom need more. With no limit, the most tangled take many seconds to plan.
const EFFORT: usize = 40_000;

/// What the passes must come to.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// What to build in the framebuffer.
    pub(super) color: Option<Value>,
    /// What one more pass must then make.
    pub(super) closing: Option<Want>,
    /// The fragment's alpha, for the alpha test.
    pub(super) alpha: Value,
}

#[derive(Clone, Default)]
pub(super) struct Solution {
    /// Each spill's value and recipe, by its index. A recipe reads only those before it.
    pub(super) spills: BTreeMap<usize, (Value, Recipe)>,
    pub(super) color: Option<Recipe>,
    pub(super) closing: Option<Rc<Draw>>,
}

impl Solution {
    pub(super) fn cost(&self) -> usize {
        let spills = self.spills.values().map(|(_, recipe)| recipe.cost() + COPY);
        let closing = self.closing.iter().map(|_| PASS);
        spills.chain(self.color.iter().map(Recipe::cost)).chain(closing).sum()
    }
}

/// The cheapest solution found, which has no spills unless `may_spill`.
pub(super) fn solve(scheduler: &mut Scheduler, goal: Goal, may_spill: bool) -> Option<Solution> {
    let plain = |scheduler: &mut Scheduler| attempt(scheduler, goal, &[], &Solution::default());
    let plain = scheduler.within(EFFORT, plain);
    if !may_spill || plain.as_ref().is_some_and(|plain| plain.cost() <= 2 * PASS + COPY) {
        return plain;
    }
    let mut offered = Vec::new();
    let closing = goal.closing.unwrap_or_default();
    let tested = scheduler.structure.tested.then_some(goal.alpha);
    for root in closing.alpha.into_iter().chain(tested).chain(closing.rgb).chain(goal.color) {
        gather(&mut scheduler.graph, root.plain(), &mut offered);
        // A classic mode cannot invert an alpha.
        if root == goal.alpha && root.inverted && !offered.contains(&Some(root)) {
            offered.push(Some(root));
        }
    }

    let Some(dearest) = attempt(scheduler, goal, &offered, &Solution::default()) else {
        return plain;
    };
    let best = scheduler.within(EFFORT, |it| withdraw(it, goal, offered, dearest));
    plain.into_iter().chain([best]).min_by_key(Solution::cost)
}

/// Gives up each spill that `best` is no dearer without, until the scheduler is spent.
fn withdraw(
    scheduler: &mut Scheduler,
    goal: Goal,
    mut offered: Vec<Option<Value>>,
    mut best: Solution,
) -> Solution {
    let mut needed = Vec::new();
    while !scheduler.is_spent()
        && let Some(&index) = best.spills.keys().find(|index| !needed.contains(*index))
    {
        let withdrawn = offered[index].take();
        // A recipe takes any spill as free, so first offer only those that are paid for.
        let paid = |(index, value): (usize, &Option<Value>)| {
            value.filter(|_| best.spills.contains_key(&index))
        };
        let paid = Vec::from_iter(offered.iter().enumerate().map(paid));
        let mut no_dearer = |offered: &[_]| {
            attempt(scheduler, goal, offered, &best).filter(|next| next.cost() <= best.cost())
        };
        match no_dearer(&paid).or_else(|| no_dearer(&offered)) {
            Some(next) => best = next,
            None => {
                offered[index] = withdrawn;
                needed.push(index);
            }
        }
    }
    best
}

/// Lists the terms that building `term` may pass through, each after its own.
fn gather(graph: &mut Graph, term: Value, found: &mut Vec<Option<Value>>) {
    let texture = matches!(
        graph.term(term),
        Term::Leaf(Leaf::Texel(_) | Leaf::TexelAlpha(_) | Leaf::Backdrop | Leaf::BackdropAlpha)
    );
    if texture || graph.is_constant(term) || found.contains(&Some(term)) {
        return;
    }
    let mut parts = graph.term(term).operands().to_vec();
    if matches!(graph.term(term), Term::Lerp(_)) {
        parts.extend(graph.sums(term).concat());
    }
    parts.extend(graph.detour(term));
    parts.into_iter().for_each(|part| gather(graph, part.plain(), found));
    found.push(Some(term));
}

/// Solves with the spills that are `offered`, keeping what still holds of an `earlier` solution.
fn attempt(
    scheduler: &mut Scheduler,
    goal: Goal,
    offered: &[Option<Value>],
    earlier: &Solution,
) -> Option<Solution> {
    let holds = |draw: &Draw| draw.spills().all(|index| offered[index].is_some());
    let recipe = |scheduler: &mut Scheduler, value, limit: usize, earlier: Option<&Recipe>| {
        earlier.filter(|recipe| recipe.steps.iter().all(|step| holds(&step.draw))).cloned().or_else(
            || {
                scheduler.offer(offered[..limit].to_vec());
                Accumulator::new(scheduler, goal.alpha).recipe(value)
            },
        )
    };
    let read_by = |recipe: &Recipe| -> Vec<usize> {
        recipe.steps.iter().flat_map(|step| step.draw.spills()).collect()
    };

    let (mut solution, mut missing) = (Solution::default(), Vec::new());
    if let Some(want) = goal.closing {
        scheduler.offer(offered.to_vec());
        let draw = earlier.closing.clone().filter(|draw| holds(draw));
        let draw = draw.or_else(|| scheduler.draw(want))?;
        missing.extend(draw.spills());
        solution.closing = Some(draw);
    }
    if let Some(value) = goal.color {
        let found = recipe(scheduler, value, offered.len(), earlier.color.as_ref())?;
        missing.extend(read_by(&found));
        solution.color = Some(found);
    }
    while let Some(index) = missing.pop() {
        if let Entry::Vacant(entry) = solution.spills.entry(index) {
            let (value, known) = (offered[index]?, earlier.spills.get(&index));
            let found = recipe(scheduler, value, index, known.map(|(_, recipe)| recipe))?;
            missing.extend(read_by(&found));
            entry.insert((value, found));
        }
    }
    Some(solution)
}
