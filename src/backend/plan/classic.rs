//! The five classic modes, as ways to make a value.

use super::draw::{Sampler, Unit, Want};
use super::graph::{ONE, Value, ZERO};
use super::identities::both_orders;
use super::native::has_classic;
use super::schedule::Scheduler;
use super::wiring::Wiring;
use crate::pipeline::{Env, Function, Operand, RgbFunction, Source};

impl Scheduler<'_> {
    /// Every way for a unit in a classic mode to make `want`.
    pub(super) fn classic_units(&mut self, want: Want, blank: Wiring) -> Vec<(Unit, Wiring)> {
        let (caps, mut found) = (self.caps, Vec::new());
        for sampler in self.samplers_near(want) {
            let (format, texel) = self.contents(sampler);
            for env in Env::CLASSIC.into_iter().filter(|&env| has_classic(env, format, caps)) {
                let combine = env.as_combine(format);
                let RgbFunction::Channels(rgb) = combine.rgb else { continue };
                for wiring in self.matches(rgb, texel, want, false, blank) {
                    for wiring in self.matches(combine.alpha, texel, want, true, wiring) {
                        found.push((
                            Unit { env, sampler, format, constant: wiring.constant },
                            wiring,
                        ));
                    }
                }
            }
        }
        found
    }

    /// The textures that hold what is wanted, or an operand of it.
    fn samplers_near(&mut self, want: Want) -> Vec<Sampler> {
        let mut samplers = Vec::new();
        for value in want.values() {
            let near = [self.graph.ramps(value).concat(), self.graph.sums(value).concat()].concat();
            samplers.extend(near.into_iter().flat_map(|v| self.readings(v)).map(|r| r.sampler));
        }
        samplers.sort();
        samplers.dedup();
        samplers.push(Sampler::White);
        samplers
    }

    /// Every choice of previous and constant under which `function` makes a channel of `want`.
    fn matches(
        &mut self,
        function: Function,
        texel: [Value; 2],
        want: Want,
        alpha: bool,
        wiring: Wiring,
    ) -> Vec<Wiring> {
        let Some(value) = want.channel(alpha) else { return vec![wiring] };
        let own = texel[usize::from(alpha)];
        let pairs = |pairs, identity| both_orders([pairs, vec![[identity, value]]].concat());
        let candidates: Vec<Vec<Value>> = match function {
            Function::Modulate(..) => {
                pairs(self.graph.products(value), ONE).into_iter().map(Vec::from).collect()
            }
            Function::Add(..) => {
                pairs(self.graph.sums(value), ZERO).into_iter().map(Vec::from).collect()
            }
            // White selects the constant whatever came before.
            Function::Interpolate(..) if own == ONE && self.graph.is_constant(value) => {
                let claimed = wiring.constant.with(alpha, value);
                return Vec::from_iter(claimed.map(|constant| Wiring { constant, ..wiring }));
            }
            Function::Interpolate(..) => {
                let ramps = self.graph.ramps(value).into_iter().chain([[value, value, own]]);
                ramps.map(Vec::from).collect()
            }
            _ => vec![vec![value]],
        };
        let bind = |wiring: Wiring, (operand, value): (Operand, Value)| match operand.source {
            Source::Previous => {
                Some(Wiring { previous: wiring.previous.with(alpha, value)?, ..wiring })
            }
            Source::Constant if self.graph.is_constant(value) => {
                Some(Wiring { constant: wiring.constant.with(alpha, value)?, ..wiring })
            }
            Source::Texture => {
                (texel[usize::from(alpha || operand.alpha)] == value).then_some(wiring)
            }
            _ => None,
        };
        let unify = |values: Vec<Value>| function.operands().zip(values).try_fold(wiring, bind);
        candidates.into_iter().filter_map(unify).collect()
    }
}
