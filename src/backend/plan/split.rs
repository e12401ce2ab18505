//! Turns a pipeline into passes that leave colour, alpha and depth as one draw would.

use std::rc::Rc;

use super::accumulate::{Recipe, Step};
use super::draw::{Draw, Sampler, Want};
use super::graph::{Leaf, Value};
use super::native::has_blend;
use super::schedule::Scheduler;
use super::spills::{Goal, Solution, solve};
use super::structure::{Meaning, Structure};
use crate::pipeline::{Blend, Compare, Depth, Factor, Format};

/// A pass, with its colours still symbolic.
#[derive(Clone, Debug)]
pub(super) struct Sketch {
    pub(super) draw: Rc<Draw>,
    pub(super) tested: bool,
    pub(super) blend: Option<Blend>,
    pub(super) depth: Option<Depth>,
    pub(super) write_rgb: [bool; 3],
    pub(super) write_alpha: bool,
    /// The spill to which the framebuffer is then copied.
    pub(super) spill: Option<(usize, Format)>,
}

impl Sketch {
    /// A pass that meets the framebuffer as the pipeline does.
    pub(super) fn whole(structure: &Structure, draw: Rc<Draw>) -> Self {
        let Structure { tested, blend, depth, write_rgb, write_alpha, .. } = *structure;
        Self { draw, tested, blend, depth, write_rgb, write_alpha, spill: None }
    }

    /// The same pass with its colour thrown away.
    pub(super) fn colorless(self) -> Self {
        let of_alpha = |factor| match factor {
            Factor::SrcColor => Factor::SrcAlpha,
            Factor::OneMinusSrcColor => Factor::OneMinusSrcAlpha,
            Factor::DstColor => Factor::DstAlpha,
            Factor::OneMinusDstColor => Factor::OneMinusDstAlpha,
            other => other,
        };
        let blend = self.blend.map(|b| Blend::new(of_alpha(b.source), of_alpha(b.destination)));
        Self { blend, write_rgb: [false; 3], ..self }
    }
}

/// Whether the framebuffer must be copied before the first pass.
pub(super) fn reads_backdrop(passes: &[Sketch]) -> bool {
    passes.iter().any(|pass| pass.draw.reads(Sampler::Backdrop))
}

/// Passes for an opaque surface that hides what lies behind it. The first settles the depth, and
/// the others draw only where theirs is equal, so each pass can take the whole mesh.
pub(super) fn by_depth(
    scheduler: &mut Scheduler,
    meaning: &Meaning,
    may_spill: bool,
) -> Option<Vec<Sketch>> {
    let structure = scheduler.structure;
    // A tie with an earlier draw would pass every test but the first, so it must pass that too.
    let compare = match structure.depth.filter(|d| d.write && structure.blend.is_none())?.compare {
        Compare::Less | Compare::LessEqual => Compare::LessEqual,
        Compare::Greater | Compare::GreaterEqual => Compare::GreaterEqual,
        _ => return None,
    };
    let Want { rgb: color, alpha } = structure.live(meaning);
    scheduler.offer(Vec::new());
    let opening = alpha.and_then(|alpha| scheduler.draw(Want::alpha(alpha)));
    if structure.tested && opening.is_none() {
        return None;
    }
    let closing = alpha.filter(|_| opening.is_none()).map(Want::alpha);
    let solution = solve(scheduler, Goal { color, closing, alpha: meaning.alpha }, may_spill)?;

    let equal = Some(Depth { compare: Compare::Equal, write: false });
    let mut passes = lay_out(scheduler, &solution, equal)?;
    let alone = |draw| Sketch { depth: equal, ..Sketch::whole(structure, draw).colorless() };
    passes.extend(solution.closing.map(alone));
    if let Some(opening) = opening {
        let both = passes.first().filter(|first| first.blend.is_none() || !structure.write_alpha);
        let both = both.and_then(|first| first.draw.makes.with(true, meaning.alpha));
        match both.and_then(|want| scheduler.draw(want)) {
            Some(draw) => {
                let Structure { tested, write_alpha, .. } = *structure;
                passes[0] = Sketch { draw, tested, write_alpha, ..passes[0] };
            }
            None => passes.insert(0, alone(opening)),
        }
    }
    passes.first_mut()?.depth = Some(Depth { compare, write: true });
    Some(passes)
}

/// Passes for primitives that do not overlap. Only the last writes depth and alpha, so every one
/// meets the same tests.
pub(super) fn by_primitive(
    scheduler: &mut Scheduler,
    meaning: &Meaning,
    may_spill: bool,
) -> Option<Vec<Sketch>> {
    let (structure, graph) = (scheduler.structure, &mut scheduler.graph);
    let (backdrop, alpha) = (graph.leaf(Leaf::Backdrop), meaning.alpha);
    let mut result = meaning.blended(graph, structure.blend);
    if structure.tested {
        let discarded = graph.leaf(Leaf::Discarded);
        result = graph.lerp(backdrop, result, discarded);
    }
    let writes_depth = structure.depth.is_some_and(|depth| depth.write);
    let closes = structure.write_alpha || structure.tested && writes_depth;

    // Either the passes do the blending and the test as arithmetic, or they only prepare spills,
    // put the backdrop back, and leave the rest to one ordinary draw.
    let color = structure.writes_color().then_some(result);
    let worked = Goal { color, closing: closes.then_some(Want::alpha(alpha)), alpha };
    let prepared = Goal { color: Some(backdrop), closing: Some(structure.live(meaning)), alpha };
    let goals = [
        Some(worked),
        (may_spill && has_blend(structure.blend, scheduler.caps)).then_some(prepared),
    ];
    let plans = goals.into_iter().flatten().filter_map(|goal| {
        let solution = solve(scheduler, goal, may_spill)?;
        let depth = structure.depth.map(|depth| Depth { write: false, ..depth });
        let mut passes = lay_out(scheduler, &solution, depth)?;
        let cost = solution.cost();
        match solution.closing.map(|draw| Sketch::whole(structure, draw)) {
            Some(last) if last.draw.makes.rgb.is_some() => passes.push(last),
            Some(last) => passes.push(last.colorless()),
            None => passes.last_mut()?.depth = structure.depth,
        }
        (may_spill || !reads_backdrop(&passes)).then_some((cost, passes))
    });
    plans.min_by_key(|(cost, _)| *cost).map(|(_, passes)| passes)
}

/// The passes of a solution's spills and of its colour.
fn lay_out(
    scheduler: &mut Scheduler,
    solution: &Solution,
    depth: Option<Depth>,
) -> Option<Vec<Sketch>> {
    let written = scheduler.structure.write_rgb;
    let backdrop = scheduler.graph.leaf(Leaf::Backdrop);
    // A spill needs every channel. Those that the pipeline masks are put back at the end.
    let write_rgb = if solution.spills.is_empty() { written } else { [true; 3] };
    let pass = |draw, blend, tested| Sketch {
        draw,
        tested,
        blend,
        depth,
        write_rgb,
        write_alpha: false,
        spill: None,
    };

    let (mut passes, mut held) = (Vec::new(), backdrop);
    let mut spilled: Vec<Option<Value>> = Vec::new();
    let spills =
        solution.spills.iter().map(|(&index, (value, recipe))| (Some((index, *value)), recipe));
    for (spill, recipe) in spills.chain(solution.color.iter().map(|recipe| (None, recipe))) {
        let (start, steps) = resume(recipe, backdrop, held, &spilled);
        scheduler.offer(spilled.clone());
        // A pass is copied to one spill at most, so each spill needs one of its own.
        let lacks_pass = spill.is_some() && steps.is_empty();
        if let Some(start) = start.filter(|&start| start != held || lacks_pass) {
            passes.push(pass(scheduler.draw(Want::rgb(start))?, None, false));
        }
        passes.extend(steps.iter().map(|s| pass(Rc::clone(&s.draw), s.blend, s.tested)));
        if let Some((index, value)) = spill {
            spilled.resize(index + 1, None);
            (spilled[index], held) = (Some(value), value);
            let format =
                if scheduler.graph.is_scalar(value) { Format::Intensity } else { Format::Rgb };
            passes.last_mut()?.spill = Some((index, format));
        }
    }
    scheduler.offer(Vec::new());
    if write_rgb != written {
        let restore = pass(scheduler.draw(Want::rgb(backdrop))?, None, false);
        passes.push(Sketch { write_rgb: written.map(|written| !written), ..restore });
    }
    Some(passes)
}

/// The latest value on a recipe's way that is at hand already, and the steps after it.
fn resume<'r>(
    recipe: &'r Recipe,
    backdrop: Value,
    held: Value,
    spilled: &[Option<Value>],
) -> (Option<Value>, &'r [Step]) {
    let at_hand = |value: Value| value == held || spilled.contains(&Some(value));
    match recipe.steps.iter().rposition(|step| at_hand(step.leaves)) {
        Some(index) => (Some(recipe.steps[index].leaves), &recipe.steps[index + 1..]),
        None => (recipe.from_backdrop.then_some(backdrop), &recipe.steps),
    }
}
