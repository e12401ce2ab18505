//! Where one unit's operands come from: the unit before, its constant, or a texture.

use super::draw::{Sampler, Shade, Unit, Want};
use super::forms::Form;
use super::graph::{Value, ZERO};
use super::native::has_combine;
use super::schedule::Scheduler;
use crate::backend::Feature;
use crate::pipeline::{
    Combine, Dot3, Env, Format, Function, MAX_UNITS, Operand, RgbFunction, Scale, Source,
};

/// The textures of a pass, each with the unit that it must be on, if any. Until
/// [`Scheduler::plug`] has run, a [`Source::Unit`] is an index into these.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Sockets {
    taken: [(Sampler, Option<u8>); MAX_UNITS],
    count: usize,
}

impl Sockets {
    /// The same with all forgotten that earlier units cannot notice.
    pub(super) fn sorted(mut self) -> Self {
        let taken = &mut self.taken[..self.count];
        taken.iter_mut().for_each(|(_, unit)| *unit = unit.map(|_| u8::MAX));
        taken.sort();
        self
    }

    /// Finds `sampler` one of `most` sockets, on the unit `own` if that is given.
    fn take(mut self, sampler: Sampler, own: Option<u8>, most: usize) -> Option<(u8, Self)> {
        let taken = &self.taken[..self.count];
        if let Some(index) = taken.iter().position(|&(_, unit)| unit.is_some() && unit == own) {
            return (taken[index].0 == sampler).then_some((index as u8, self));
        }
        let serves = |&(held, unit): &(_, Option<u8>)| held == sampler && unit.and(own).is_none();
        let index = taken.iter().position(serves).unwrap_or(self.count);
        let socket = self.taken[..most].get_mut(index)?;
        *socket = (sampler, own.or(socket.1));
        self.count = self.count.max(index + 1);
        Some((index as u8, self))
    }
}

/// What a unit has claimed.
#[derive(Clone, Copy)]
pub(super) struct Wiring {
    pub(super) previous: Want,
    pub(super) constant: Want,
    pub(super) sockets: Sockets,
}

/// The channel that is being wired.
#[derive(Clone, Copy)]
struct Site {
    unit: usize,
    shade: Shade,
    four: bool,
    alpha: bool,
}

impl Scheduler<'_> {
    /// Every way for the unit `unit` to make `want`.
    pub(super) fn last_units(
        &mut self,
        want: Want,
        shade: Shade,
        unit: usize,
        sockets: Sockets,
    ) -> Vec<(Unit, Wiring)> {
        let blank = Wiring { previous: Want::default(), constant: Want::default(), sockets };
        let mut found = if self.shares() { Vec::new() } else { self.classic_units(want, blank) };
        let modes = [(false, Feature::CombineExt), (true, Feature::Combine4)];
        for (four, _) in modes.into_iter().filter(|&(_, needs)| self.caps.has(needs)) {
            let site = Site { unit, shade, four, alpha: false };
            let mut combines = self.dots_into_alpha(want, site, blank);
            for (rgb, wiring) in self.channel(want.rgb, site, blank) {
                for (alpha, wiring) in
                    self.channel(want.alpha, Site { alpha: true, ..site }, wiring)
                {
                    if let RgbFunction::Channels(function) = alpha.function {
                        combines.push((combine(rgb, function, alpha.scale), wiring));
                    }
                }
            }
            for (combine, wiring) in combines {
                if has_combine(&rewire(combine, |_| Source::Texture), self.caps) {
                    found.push((Unit { constant: wiring.constant, ..bare(combine) }, wiring));
                }
            }
        }
        found
    }

    /// `DOT3_RGBA`, the one way from a colour into the alpha channel.
    fn dots_into_alpha(&mut self, want: Want, site: Site, blank: Wiring) -> Vec<(Combine, Wiring)> {
        let mut dot_of = |value: Value| {
            let forms = self.forms(value, site.four);
            forms.iter().copied().find(|form| matches!(form.function, RgbFunction::Dot3(..)))
        };
        let Some(alpha) = want.alpha.and_then(&mut dot_of) else { return Vec::new() };
        let rgb = want.rgb.map_or(Some(alpha), dot_of).filter(|rgb| rgb.function == alpha.function);
        let Some(Form { function: RgbFunction::Dot3(kind, a, b), scale }) = rgb else {
            return Vec::new();
        };
        let kind = if kind.is_ext() { Dot3::RgbaExt } else { Dot3::Rgba };
        let wired = self.wire(Form { function: RgbFunction::Dot3(kind, a, b), scale }, site, blank);
        let whole = |(rgb, wiring)| (combine(rgb, Combine::keep(), alpha.scale), wiring);
        wired.into_iter().map(whole).collect()
    }

    fn channel(
        &mut self,
        value: Option<Value>,
        site: Site,
        wiring: Wiring,
    ) -> Vec<(Form<Operand>, Wiring)> {
        let Some(value) = value else {
            let four = Function::add4(Source::Previous, Source::One, Source::Zero, Source::Zero);
            let function = if site.four { four } else { Combine::keep() }.into();
            return vec![(Form { function, scale: Scale::One }, wiring)];
        };
        let forms = self.forms(value, site.four);
        forms.iter().flat_map(|&form| self.wire(form, site, wiring)).collect()
    }

    /// Every way to give each operand of `form` a source.
    fn wire(&mut self, form: Form, site: Site, wiring: Wiring) -> Vec<(Form<Operand>, Wiring)> {
        let mut partial = vec![([Operand::from(Source::Previous); 4], wiring)];
        for (index, value) in form.function.operands().enumerate() {
            for (mut operands, wiring) in std::mem::take(&mut partial) {
                for (operand, wiring) in self.sources(value, site, wiring) {
                    operands[index] = operand;
                    partial.push((operands, wiring));
                }
            }
        }
        let finish = |(operands, wiring): ([Operand; 4], Wiring)| {
            let mut count = 0;
            let function = form.function.map(|_| {
                count += 1;
                operands[count - 1]
            });
            (Form { function, scale: form.scale }, wiring)
        };
        partial.into_iter().map(finish).collect()
    }

    fn sources(&mut self, value: Value, site: Site, wiring: Wiring) -> Vec<(Operand, Wiring)> {
        let operand = |source, alpha, inverted| Operand { source, alpha, inverted };
        let scalar = self.graph.is_scalar(value);
        let channels = [false, true].into_iter().filter(|&a| if a { scalar } else { !site.alpha });

        // What costs nothing is never worse than what claims something.
        if value.plain() == ZERO && (site.four || self.caps.has(Feature::Combine3)) {
            return vec![(operand(Source::Zero, site.alpha, value.inverted), wiring)];
        }
        if let Some(alpha) = self.primary_channel(value, site.shade) {
            return vec![(operand(Source::Primary, alpha, value.inverted), wiring)];
        }
        for alpha in channels.clone() {
            let claims = [(Source::Constant, wiring.constant), (Source::Previous, wiring.previous)];
            for (source, claim) in claims {
                if let Some(held) = claim.channel(alpha).filter(|h| h.plain() == value.plain()) {
                    return vec![(operand(source, alpha, held != value), wiring)];
                }
            }
        }

        let mut found = Vec::new();
        if self.graph.is_constant(value) {
            for alpha in channels.clone() {
                let claimed = wiring.constant.with(alpha, value);
                let source = operand(Source::Constant, alpha, false);
                found.extend(claimed.map(|constant| (source, Wiring { constant, ..wiring })));
            }
        }
        let own = (!site.four && !self.caps.has(Feature::Crossbar)).then_some(site.unit as u8);
        for reading in self.readings(value) {
            let taken = wiring.sockets.take(reading.sampler, own, self.caps.units());
            if let Some((socket, sockets)) = taken {
                let source = operand(Source::Unit(socket), reading.alpha, reading.inverted);
                found.push((source, Wiring { sockets, ..wiring }));
                if own.is_none() && !matches!(reading.sampler, Sampler::Spill(_)) {
                    return found;
                }
            }
        }
        if self.depth(value, site.shade) <= site.unit {
            for (alpha, inverted) in channels.flat_map(|alpha| [(alpha, false), (alpha, true)]) {
                let claimed = wiring.previous.with(alpha, value.inverted_if(inverted));
                let source = operand(Source::Previous, alpha, inverted);
                found.extend(claimed.map(|previous| (source, Wiring { previous, ..wiring })));
            }
        }
        found
    }

    /// Puts each texture on a unit, one that reads it where that can be.
    pub(super) fn plug(&mut self, sockets: Sockets, mut units: Vec<Unit>) -> Vec<Unit> {
        let idle = bare(Combine::new(Combine::keep(), Combine::keep()));
        units.resize(units.len().max(sockets.count), idle);
        let mut homes = sockets.taken.map(|(_, unit)| unit);
        for only_readers in [true, false] {
            for socket in 0..sockets.count {
                let reads = |unit: &Unit| {
                    let mut operands = unit.env.as_combine(unit.format).operands();
                    operands.any(|operand| operand.source == Source::Unit(socket as u8))
                };
                let free = (0..).zip(&units).filter(|(index, _)| !homes.contains(&Some(*index)));
                let mut suited = free.filter(|(_, unit)| !only_readers || reads(unit));
                homes[socket] = homes[socket].or(suited.next().map(|(index, _)| index));
            }
        }
        for (index, unit) in (0..).zip(&mut units) {
            if let Some(socket) = homes.iter().position(|&home| home == Some(index)) {
                unit.sampler = sockets.taken[socket].0;
                unit.format = self.contents(unit.sampler).0;
            }
            if let Env::Combine(combine) = &mut unit.env {
                *combine = rewire(*combine, |socket| match homes[usize::from(socket)] {
                    Some(home) if home != index => Source::Unit(home),
                    _ => Source::Texture,
                });
            }
        }
        units
    }
}

fn bare(combine: Combine) -> Unit {
    let (sampler, format) = (Sampler::White, Format::Luminance);
    Unit { env: combine.into(), sampler, format, constant: Want::default() }
}

fn combine(rgb: Form<Operand>, alpha: Function, alpha_scale: Scale) -> Combine {
    Combine { rgb: rgb.function, rgb_scale: rgb.scale, alpha, alpha_scale }
}

/// The same settings with another source for each socket.
fn rewire(combine: Combine, source_of: impl Fn(u8) -> Source) -> Combine {
    let change = |operand: Operand| match operand.source {
        Source::Unit(socket) => Operand { source: source_of(socket), ..operand },
        _ => operand,
    };
    Combine { rgb: combine.rgb.map(change), alpha: combine.alpha.map(change), ..combine }
}
