//! The part of a pipeline on which its plan depends, and what that part computes.

use super::Unfit;
use super::draw::Want;
use super::graph::{Graph, Leaf, ONE, Term, Value, ZERO};
use crate::backend::{Caps, Feature};
use crate::pipeline::{
    Blend, Compare, Depth, Env, Factor, Format, Function, MAX_UNITS, Operand, Pipeline,
    RgbFunction, Scale, Source, Target,
};

/// A pipeline without its colours, lights, matrices and other numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::backend) struct Structure {
    stages: [Option<(Env, Target, Format)>; MAX_UNITS],
    pub(super) adds_specular: bool,
    pub(super) needs_one_pass: bool,
    fogged: bool,
    pub(super) tested: bool,
    pub(super) blend: Option<Blend>,
    pub(super) depth: Option<Depth>,
    pub(super) write_rgb: [bool; 3],
    pub(super) write_alpha: bool,
}

/// A fragment before blending.
pub(super) struct Meaning {
    pub(super) color: Value,
    pub(super) alpha: Value,
    /// Values that not every card can make, each with its stage, its name and what it needs.
    demands: Vec<(Value, usize, &'static str, Feature)>,
}

impl Structure {
    pub(in crate::backend) fn of(pipeline: &Pipeline) -> Self {
        let (stages, raster) = (pipeline.cascade.stages(), &pipeline.raster);
        Self {
            stages: std::array::from_fn(|i| stages.get(i).map(|s| (s.env, s.target, s.format))),
            needs_one_pass: pipeline.needs_one_pass(),
            adds_specular: pipeline.adds_specular(),
            fogged: pipeline.fog.is_some(),
            tested: pipeline.alpha_test.is_some_and(|test| test.compare != Compare::Always),
            blend: raster.blend.filter(|&blend| blend != Blend::new(Factor::One, Factor::Zero)),
            depth: raster.depth,
            write_rgb: raster.write_rgb,
            write_alpha: raster.write_alpha,
        }
    }

    pub(super) fn writes_color(&self) -> bool {
        self.write_rgb.contains(&true)
    }

    pub(super) fn format(&self, stage: usize) -> Format {
        self.stages[stage].map_or(Format::Rgba, |(.., format)| format)
    }

    /// The colour and the alpha that `COMBINE` reads from a stage's texture.
    pub(super) fn texel(&self, graph: &mut Graph, stage: usize) -> [Value; 2] {
        let [color, alpha] = [Leaf::Texel(stage), Leaf::TexelAlpha(stage)].map(|l| graph.leaf(l));
        match self.format(stage) {
            Format::Alpha => [ZERO, alpha],
            Format::Luminance | Format::Rgb => [color, ONE],
            Format::Intensity => [alpha, alpha],
            Format::LuminanceAlpha | Format::Rgba => [color, alpha],
        }
    }

    /// What the pipeline computes, unless that takes something which the card cannot make up for.
    pub(super) fn analyse(&self, caps: &Caps) -> Result<(Graph, Meaning), Unfit> {
        let mut graph = Graph::new();
        let meaning = self.meaning(&mut graph);
        meaning.check(&graph, caps, self.live(&meaning))?;
        Ok((graph, meaning))
    }

    /// What of the fragment has any effect.
    pub(super) fn live(&self, meaning: &Meaning) -> Want {
        let weighs = self.blend.filter(|_| self.writes_color()).is_some_and(|blend| {
            let by_alpha = [Factor::SrcAlpha, Factor::OneMinusSrcAlpha, Factor::SrcAlphaSaturate];
            by_alpha.contains(&blend.source) || by_alpha.contains(&blend.destination)
        });
        Want {
            rgb: self.writes_color().then_some(meaning.color),
            alpha: (self.write_alpha || self.tested || weighs).then_some(meaning.alpha),
        }
    }

    fn meaning(&self, graph: &mut Graph) -> Meaning {
        let primary = [Leaf::Primary, Leaf::PrimaryAlpha].map(|leaf| graph.leaf(leaf));
        let (mut previous, mut demands) = (primary, Vec::new());
        for (stage, &(env, target, format)) in self.stages.iter().flatten().enumerate() {
            let need = match target {
                Target::Cube => Some(("a cube map", Feature::CubeMap)),
                Target::D3 => Some(("a 3D texture", Feature::Texture3d)),
                Target::D1 | Target::D2 => None,
            };
            if let Some((what, feature)) = need {
                let texel = self.texel(graph, stage);
                demands.extend(texel.map(|value| (value, stage, what, feature)));
            }
            let mut read = |operand: Operand| {
                let pair = match operand.source {
                    Source::Previous => previous,
                    Source::Primary => primary,
                    Source::Constant => {
                        [Leaf::Constant(stage), Leaf::ConstantAlpha(stage)].map(|l| graph.leaf(l))
                    }
                    Source::Texture => self.texel(graph, stage),
                    Source::Unit(other) => self.texel(graph, other.into()),
                    Source::Zero => [ZERO; 2],
                    Source::One => [ONE; 2],
                };
                pair[usize::from(operand.alpha)].inverted_if(operand.inverted)
            };
            let combine = env.as_combine(format);
            let rgb = combine.rgb.map(&mut read);
            let alpha =
                (!combine.dot3_writes_alpha()).then(|| combine.alpha.map(|o| read(o.alpha())));
            let color = match rgb {
                RgbFunction::Channels(function) => apply(graph, function),
                RgbFunction::Dot3(_, a, b) => {
                    let dot = graph.dot(a, b);
                    demands.push((dot, stage, rgb.name(), Feature::Dot3));
                    dot
                }
            };
            let alpha = alpha.map_or(color, |function| apply(graph, function));
            let (rgb_scale, alpha_scale) = combine.scales();
            previous = [scaled(graph, color, rgb_scale), scaled(graph, alpha, alpha_scale)];
        }
        let [mut color, alpha] = previous;
        if self.adds_specular {
            let secondary = graph.leaf(Leaf::Secondary);
            color = graph.sum(color, secondary);
        }
        if self.fogged {
            let [fog, clearness] = [Leaf::FogColor, Leaf::Clearness].map(|leaf| graph.leaf(leaf));
            color = graph.lerp(color, fog, clearness);
        }
        Meaning { color, alpha, demands }
    }
}

impl Meaning {
    /// Refuses if any of `wanted` depends on something that no rewriting makes up for.
    fn check(&self, graph: &Graph, caps: &Caps, wanted: Want) -> Result<(), Unfit> {
        let mut live: Vec<Value> = wanted.values().map(Value::plain).collect();
        let mut next = 0;
        while let Some(&value) = live.get(next) {
            for operand in graph.term(value).operands() {
                if !live.contains(&operand.plain()) {
                    live.push(operand.plain());
                }
            }
            next += 1;
        }
        let lacking = self.demands.iter().find(|&&(value, _, _, feature)| {
            let other_dot = matches!(graph.term(value), Term::Dot(_)) && caps.has(Feature::Dot3Ext);
            !caps.has(feature) && !other_dot && !graph.is_constant(value) && live.contains(&value)
        });
        lacking
            .map_or(Ok(()), |&(_, stage, what, feature)| Err(Unfit::Stage { stage, what, feature }))
    }

    /// The colour in the framebuffer after blending.
    pub(super) fn blended(&self, graph: &mut Graph, blend: Option<Blend>) -> Value {
        let Some(blend) = blend else { return self.color };
        let [backdrop, cover] = [Leaf::Backdrop, Leaf::BackdropAlpha].map(|leaf| graph.leaf(leaf));
        let [source, destination] = [blend.source, blend.destination].map(|factor| match factor {
            Factor::Zero => ZERO,
            Factor::One => ONE,
            Factor::SrcColor => self.color,
            Factor::OneMinusSrcColor => !self.color,
            Factor::DstColor => backdrop,
            Factor::OneMinusDstColor => !backdrop,
            Factor::SrcAlpha => self.alpha,
            Factor::OneMinusSrcAlpha => !self.alpha,
            Factor::DstAlpha => cover,
            Factor::OneMinusDstAlpha => !cover,
            // A blend that reads these is never shared out among passes.
            Factor::ConstantColor
            | Factor::OneMinusConstantColor
            | Factor::ConstantAlpha
            | Factor::OneMinusConstantAlpha => ZERO,
            Factor::SrcAlphaSaturate => {
                let excess = graph.difference(self.alpha, !cover);
                graph.difference(self.alpha, excess)
            }
        });
        apply(graph, Function::Add4(self.color, source, backdrop, destination))
    }
}

fn apply(graph: &mut Graph, function: Function<Value>) -> Value {
    let (join, [a, b, c, d]): (fn(&mut Graph, Value, Value) -> Value, _) = match function {
        Function::Replace(a) => return a,
        Function::Modulate(a, b) => return graph.product(a, b),
        Function::Interpolate(a, b, by) => return graph.lerp(a, b, by),
        Function::Add4(a, b, c, d) => {
            let mut pairings = [[a, b, c, d], [b, a, c, d], [a, b, d, c], [b, a, d, c]].into_iter();
            match pairings.find(|&[_, by, _, rest]| by == !rest) {
                Some([a, by, b, _]) => return graph.lerp(a, b, by),
                None => (Graph::sum, [a, b, c, d]),
            }
        }
        Function::Add(a, b) => (Graph::sum, [a, ONE, b, ONE]),
        Function::AddSigned(a, b) => (Graph::signed, [a, ONE, b, ONE]),
        Function::Subtract(a, b) => (Graph::difference, [a, ONE, b, ONE]),
        Function::ModulateAdd(a, b, c) => (Graph::sum, [a, c, b, ONE]),
        Function::ModulateSignedAdd(a, b, c) => (Graph::signed, [a, c, b, ONE]),
        Function::ModulateSubtract(a, b, c) => (Graph::difference, [a, c, b, ONE]),
        Function::AddSigned4(a, b, c, d) => (Graph::signed, [a, b, c, d]),
    };
    let (left, right) = (graph.product(a, b), graph.product(c, d));
    join(graph, left, right)
}

fn scaled(graph: &mut Graph, value: Value, scale: Scale) -> Value {
    (0..scale as u8).fold(value, |value, _| graph.double(value))
}
