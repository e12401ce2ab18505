//! The ways to write a value as one operation on others. Each is exact, clamps included.

use super::graph::{Graph, Leaf, ONE, Term, Value, ZERO};

/// Each pair, and each pair turned round.
pub(super) fn both_orders(pairs: Vec<[Value; 2]>) -> Vec<[Value; 2]> {
    pairs.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]).collect()
}

impl Graph {
    /// Every way to deal the parts of `whole` into two heaps, each joined into one value.
    fn halves(
        &mut self,
        whole: Value,
        join: fn(&mut Self, Value, Value) -> Value,
        empty: Value,
    ) -> Vec<[Value; 2]> {
        if let Some(known) = self.halved.get(&whole) {
            return known.clone();
        }
        let parts = self.term(whole).operands().to_vec();
        let deal = |heaps: usize| {
            let mut pair = [empty; 2];
            for (index, &part) in parts.iter().enumerate() {
                let heap = &mut pair[heaps >> index & 1];
                *heap = join(self, *heap, part);
            }
            pair
        };
        let pairs = Vec::from_iter((1..1 << (parts.len() - 1)).map(deal));
        self.halved.insert(whole, pairs.clone());
        pairs
    }

    /// `value` as `a * b`.
    pub(super) fn products(&mut self, value: Value) -> Vec<[Value; 2]> {
        match *self.term(value) {
            Term::Product(_) if !value.inverted => self.halves(value, Self::product, ONE),
            _ => Vec::new(),
        }
    }

    /// The same, and `value * 1` last.
    pub(super) fn factorings(&mut self, value: Value) -> Vec<[Value; 2]> {
        let mut pairs = if self.is_constant(value) { Vec::new() } else { self.products(value) };
        pairs.push([value, if value == ZERO { ZERO } else { ONE }]);
        pairs
    }

    /// `value` as `a + b`.
    pub(super) fn sums(&mut self, value: Value) -> Vec<[Value; 2]> {
        match *self.term(value) {
            Term::Sum(_) if !value.inverted => self.halves(value, Self::sum, ZERO),
            Term::Double(half) if !value.inverted => vec![[half, half]],
            Term::Lerp([a, b, by]) => {
                let [a, b] = [a, b].map(|end| end.inverted_if(value.inverted));
                vec![[self.product(a, by), self.product(b, !by)]]
            }
            _ => Vec::new(),
        }
    }

    /// `value` as `a + b - 0.5`.
    pub(super) fn signed_sums(&mut self, value: Value) -> Vec<[Value; 2]> {
        match self.term(value) {
            Term::Signed(pair) => vec![pair.map(|operand| operand.inverted_if(value.inverted))],
            _ => Vec::new(),
        }
    }

    /// `value` as `2(a + b - 0.5)`, which is `1 - 2(1 - (a + b))`. It is how a card without
    /// `SUBTRACT` scales a difference.
    pub(super) fn doubled_signed_sums(&mut self, value: Value) -> Vec<[Value; 2]> {
        match *self.term(value) {
            Term::Double(half) if value.inverted => {
                [self.sums(!half), vec![[!half, ZERO]]].concat()
            }
            // The inner sum overflows only where the result is 1 anyway.
            Term::Double(half) if matches!(self.term(half), Term::Sum(_)) => {
                let sums = self.sums(!half).into_iter();
                sums.map(|[a, b]| [self.signed(!a, !b), ZERO]).collect()
            }
            _ => Vec::new(),
        }
    }

    /// `value` as `a * c + b * (1 - c)`, each with its ends in both orders.
    pub(super) fn lerps(&mut self, value: Value) -> Vec<[Value; 3]> {
        let flip = |end: Value| end.inverted_if(value.inverted);
        let found = match *self.term(value) {
            Term::Lerp([a, b, by]) => vec![[flip(a), flip(b), by]],
            Term::Product(_) => {
                let pairs = both_orders(self.products(value.plain()));
                pairs.into_iter().map(|[a, by]| [flip(a), flip(ZERO), by]).collect()
            }
            _ => Vec::new(),
        };
        found.into_iter().flat_map(|[a, b, by]| [[a, b, by], [b, a, !by]]).collect()
    }

    /// The same, and the two that go between 0 and 1.
    pub(super) fn ramps(&mut self, value: Value) -> Vec<[Value; 3]> {
        [vec![[ONE, ZERO, value], [ZERO, ONE, !value]], self.lerps(value)].concat()
    }

    /// Each of these sums with its two parts as products.
    pub(super) fn expand(&mut self, sums: Vec<[Value; 2]>) -> Vec<[Value; 4]> {
        let mut found = Vec::new();
        for [left, right] in sums {
            for [a, b] in self.factorings(left) {
                found.extend(self.factorings(right).into_iter().map(|[c, d]| [a, b, c, d]));
            }
        }
        found
    }

    /// `value` as `a * b + c * d`: the shape of `COMBINE4_NV`, and of blending.
    pub(super) fn sums_of_products(&mut self, value: Value) -> Vec<[Value; 4]> {
        let sums = [self.sums(value), vec![[value, ZERO]]].concat();
        let mut found = self.expand(sums);
        let lerps = self.lerps(value).into_iter().step_by(2).filter(|&[_, b, _]| b != ZERO);
        for quad in lerps.map(|[a, b, by]| [a, by, b, !by]) {
            if !found.contains(&quad) {
                found.push(quad);
            }
        }
        found
    }

    /// A longer way to the same value, in steps that blending has.
    pub(super) fn detour(&mut self, value: Value) -> Option<Value> {
        let flip = |operand: Value| operand.inverted_if(value.inverted);
        match *self.term(value) {
            Term::Signed(pair) => {
                let ([a, b], half) = (pair.map(flip), self.leaf(Leaf::Quarters(2)));
                let (a, b) = if self.is_constant(a) { (b, a) } else { (a, b) };
                if self.is_constant(b) {
                    // In each channel, one of the two is 0.
                    let (up, down) = (self.difference(b, half), self.difference(half, b));
                    let raised = self.sum(a, up);
                    return Some(self.difference(raised, down));
                }
                // At half its size the sum cannot overflow.
                let (mean, quarter) = (self.lerp(a, b, half), self.leaf(Leaf::Quarters(1)));
                let lowered = self.difference(mean, quarter);
                Some(self.double(lowered))
            }
            // Turn round the channels in which the ramp falls, then scale and lift it.
            Term::Lerp([a, b, by]) if self.is_constant(a) && self.is_constant(b) && a != !b => {
                let (a, b) = (flip(a), flip(b));
                let (rise, fall) = (self.difference(a, b), self.difference(b, a));
                let (span, least, falls) =
                    (self.sum(rise, fall), self.difference(a, rise), self.below(a, b));
                let rising = self.lerp(!falls, falls, by);
                let scaled = self.product(rising, span);
                Some(self.sum(scaled, least))
            }
            _ => None,
        }
    }
}
