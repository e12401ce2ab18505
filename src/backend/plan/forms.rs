//! The combine functions by which a card can make a value in one unit.

use super::graph::{Graph, Term, Value, ZERO};
use super::identities::both_orders;
use crate::backend::{Caps, Feature};
use crate::pipeline::{Dot3, Function, RgbFunction, Scale};

/// One channel's work in one unit.
#[derive(Clone, Copy)]
pub(super) struct Form<A = Value> {
    pub(super) function: RgbFunction<A>,
    pub(super) scale: Scale,
}

/// The forms of `value` under `COMBINE4_NV` if `four`, else under `COMBINE`. A card with neither
/// gets those that a classic mode might match.
pub(super) fn forms(graph: &mut Graph, caps: &Caps, value: Value, four: bool) -> Vec<Form> {
    if !caps.has(Feature::CombineExt) {
        let functions = unsigned_functions(graph, caps, value, four).into_iter();
        return functions.map(|f| Form { function: f.into(), scale: Scale::One }).collect();
    }
    let (mut found, mut inner) = (Vec::new(), value);
    let scales = [Scale::One, Scale::Two, Scale::Four];
    for (index, scale) in scales.into_iter().enumerate() {
        let mut signed = Vec::new();
        if !graph.is_constant(inner) {
            signed.push((graph.signed_sums(inner), scale));
            signed.extend(scales.get(index + 1).map(|&up| (graph.doubled_signed_sums(inner), up)));
        }
        signed.retain(|&(_, scale)| scale != Scale::Four || !caps.weak_add_signed());

        // Those that take in the most come first.
        let mut level: Vec<Form> = Vec::new();
        for (sums, scale) in signed {
            let functions = signed_functions(graph, caps, sums, four);
            level.extend(functions.into_iter().map(|f| Form { function: f.into(), scale }));
        }
        let functions = unsigned_functions(graph, caps, inner, four);
        level.extend(functions.into_iter().map(|f| Form { function: f.into(), scale }));
        if let Term::Dot([a, b]) = *graph.term(inner)
            && !(four || inner.inverted)
        {
            let ext = (caps.has(Feature::Dot3Ext) && scale == Scale::One).then_some(Dot3::RgbExt);
            let kind = caps.has(Feature::Dot3).then_some(Dot3::Rgb).or(ext);
            level.extend(kind.map(|kind| Form { function: RgbFunction::Dot3(kind, a, b), scale }));
        }
        found.splice(0..0, level);
        match *graph.term(inner) {
            Term::Double(half) if !inner.inverted && !graph.is_constant(inner) => inner = half,
            _ => break,
        }
    }
    found
}

fn unsigned_functions(
    graph: &mut Graph,
    caps: &Caps,
    value: Value,
    four: bool,
) -> Vec<Function<Value>> {
    let quad = |[a, b, c, d]: [Value; 4]| Function::Add4(a, b, c, d);
    match (graph.is_constant(value), four) {
        (true, true) => return graph.expand(vec![[value, ZERO]]).into_iter().map(quad).collect(),
        (true, false) => return vec![Function::Replace(value)],
        (false, true) => return graph.sums_of_products(value).into_iter().map(quad).collect(),
        (false, false) => {}
    }
    let (sums, differences) = (graph.sums(value), graph.sums(!value));
    let mut found = Vec::new();
    found.extend(graph.products(value).into_iter().map(|[a, b]| Function::Modulate(a, b)));
    if value.inverted || matches!(graph.term(value), Term::Lerp(_)) {
        // EXT combine cannot invert the third operand, so there both orders count.
        let step = if caps.has(Feature::Combine) { 2 } else { 1 };
        let lerps = graph.lerps(value).into_iter().step_by(step);
        found.extend(lerps.map(|[a, b, by]| Function::Interpolate(a, b, by)));
    }
    found.extend(sums.iter().map(|&[a, b]| Function::Add(a, b)));
    if caps.has(Feature::Combine) && matches!(graph.term(value), Term::Sum(_)) {
        let pairs = differences.iter().map(|&[a, b]| if a.inverted { (!a, b) } else { (!b, a) });
        found.extend(pairs.map(|(a, b)| Function::Subtract(a, b)));
    }
    if caps.has(Feature::Combine3) {
        for [product, b] in both_orders(sums) {
            let pairs = graph.products(product).into_iter();
            found.extend(pairs.map(|[a, c]| Function::ModulateAdd(a, b, c)));
        }
        for [rest, b] in both_orders(differences) {
            let pairs = graph.products(!rest).into_iter();
            found.extend(pairs.map(|[a, c]| Function::ModulateSubtract(a, b, c)));
        }
    }
    found.push(Function::Replace(value));
    found
}

fn signed_functions(
    graph: &mut Graph,
    caps: &Caps,
    sums: Vec<[Value; 2]>,
    four: bool,
) -> Vec<Function<Value>> {
    if four {
        let quads = graph.expand(sums).into_iter();
        return quads.map(|[a, b, c, d]| Function::AddSigned4(a, b, c, d)).collect();
    }
    let mut found: Vec<_> = sums.iter().map(|&[a, b]| Function::AddSigned(a, b)).collect();
    if caps.has(Feature::Combine3) {
        for [product, b] in both_orders(sums) {
            let pairs = graph.products(product).into_iter();
            found.extend(pairs.map(|[a, c]| Function::ModulateSignedAdd(a, b, c)));
        }
    }
    found
}
