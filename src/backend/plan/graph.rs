//! What a pipeline computes, as expressions with no trace of units.
//!
//! Every value lies in [0, 1], and so every sum is clamped. Six operations and "one minus" are
//! enough for all of fixed function: a difference is `1 - ((1 - a) + b)`, and a scale is a doubling
//! or two, since a clamp before a scale changes nothing.

use std::ops::Not;

use glam::Vec3;
use rustc_hash::FxHashMap;

/// Longer products and sums stay nested, since every way to halve one is tried.
const MOST_PARTS: usize = 4;

/// A term, or one minus it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Value {
    term: u32,
    pub(super) inverted: bool,
}

pub(super) const ZERO: Value = Value { term: 0, inverted: false };
pub(super) const ONE: Value = Value { term: 0, inverted: true };

impl Value {
    /// The term itself.
    pub(super) fn plain(self) -> Self {
        Self { inverted: false, ..self }
    }

    pub(super) fn inverted_if(self, invert: bool) -> Self {
        Self { inverted: self.inverted != invert, ..self }
    }
}

impl Not for Value {
    type Output = Self;

    fn not(self) -> Self {
        self.inverted_if(true)
    }
}

/// What expressions are made from. An index is that of a stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Leaf {
    Quarters(u8),
    Constant(usize),
    ConstantAlpha(usize),
    FogColor,
    Primary,
    PrimaryAlpha,
    Secondary,
    Texel(usize),
    TexelAlpha(usize),
    /// The share of a surface's colour that the fog leaves.
    Clearness,
    /// What the framebuffer held before the draw.
    Backdrop,
    BackdropAlpha,
    /// 1 where the alpha test discards the fragment, else 0.
    Discarded,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Leaf(Leaf),
    Product(Vec<Value>),
    Sum(Vec<Value>),
    /// `a + b - 0.5`
    Signed([Value; 2]),
    /// `a * c + b * (1 - c)`
    Lerp([Value; 3]),
    Double(Value),
    Dot([Value; 2]),
    /// 1 where `a < b`, else 0. Of constants only.
    Below([Value; 2]),
}

impl Term {
    pub(super) fn operands(&self) -> &[Value] {
        match self {
            Term::Leaf(_) => &[],
            Term::Product(parts) | Term::Sum(parts) => parts,
            Term::Signed(pair) | Term::Dot(pair) | Term::Below(pair) => pair,
            Term::Lerp(three) => three,
            Term::Double(value) => std::slice::from_ref(value),
        }
    }
}

struct Node {
    term: Term,
    constant: bool,
    scalar: bool,
}

/// Terms, each stored once. The constructors simplify, so that equal things tend to be one value.
pub(super) struct Graph {
    nodes: Vec<Node>,
    known: FxHashMap<Term, Value>,
    /// The ways to halve each product and sum that has been asked about.
    pub(super) halved: FxHashMap<Value, Vec<[Value; 2]>>,
}

impl Graph {
    pub(super) fn new() -> Self {
        let mut graph =
            Self { nodes: Vec::new(), known: FxHashMap::default(), halved: FxHashMap::default() };
        graph.leaf(Leaf::Quarters(0));
        graph
    }

    pub(super) fn term(&self, value: Value) -> &Term {
        &self.nodes[value.term as usize].term
    }

    /// Whether the value is the same throughout a draw, so that the CPU can work it out.
    pub(super) fn is_constant(&self, value: Value) -> bool {
        self.nodes[value.term as usize].constant
    }

    /// Whether the value is one number that an alpha channel could come to hold.
    pub(super) fn is_scalar(&self, value: Value) -> bool {
        self.nodes[value.term as usize].scalar
    }

    /// Whether the value is `leaf`, and not one minus it.
    pub(super) fn is(&self, value: Value, leaf: Leaf) -> bool {
        !value.inverted && *self.term(value) == Term::Leaf(leaf)
    }

    fn intern(&mut self, term: Term) -> Value {
        use Leaf::*;
        if let Some(&value) = self.known.get(&term) {
            return value;
        }
        let (constant, scalar) = match &term {
            Term::Leaf(Quarters(_) | ConstantAlpha(_)) => (true, true),
            Term::Leaf(Constant(_) | FogColor) => (true, false),
            Term::Leaf(PrimaryAlpha | TexelAlpha(_) | BackdropAlpha | Discarded) => (false, true),
            Term::Leaf(_) => (false, false),
            _ => (
                term.operands().iter().all(|&value| self.is_constant(value)),
                matches!(term, Term::Dot(_)) || term.operands().iter().all(|&v| self.is_scalar(v)),
            ),
        };
        let value = Value { term: self.nodes.len() as u32, inverted: false };
        self.known.insert(term.clone(), value);
        self.nodes.push(Node { term, constant, scalar });
        value
    }

    pub(super) fn leaf(&mut self, leaf: Leaf) -> Value {
        self.intern(Term::Leaf(leaf))
    }

    pub(super) fn product(&mut self, a: Value, b: Value) -> Value {
        match (a, b) {
            (ZERO, _) | (_, ZERO) => ZERO,
            (ONE, other) | (other, ONE) => other,
            _ => self.join(a, b, Term::Product),
        }
    }

    pub(super) fn sum(&mut self, a: Value, b: Value) -> Value {
        match (a, b) {
            (ONE, _) | (_, ONE) => ONE,
            (ZERO, other) | (other, ZERO) => other,
            _ if a == !b => ONE,
            _ if a == b => self.double(a),
            _ => self.join(a, b, Term::Sum),
        }
    }

    /// A product or a sum, flat and sorted, with its constants gathered into one.
    fn join(&mut self, a: Value, b: Value, kind: fn(Vec<Value>) -> Term) -> Value {
        let same = std::mem::discriminant(&kind(Vec::new()));
        let parts_of = |value: Value| {
            let term = self.term(value);
            let opens = !value.inverted && !self.is_constant(value);
            if opens && std::mem::discriminant(term) == same {
                term.operands().to_vec()
            } else {
                vec![value]
            }
        };
        let (constants, mut parts): (Vec<_>, Vec<_>) =
            [parts_of(a), parts_of(b)].concat().into_iter().partition(|&v| self.is_constant(v));
        if a == b || parts.is_empty() || parts.len() + constants.len().min(1) > MOST_PARTS {
            parts = vec![a, b];
        } else {
            parts.extend(constants.into_iter().reduce(|a, b| self.join(a, b, kind)));
        }
        parts.sort();
        self.intern(kind(parts))
    }

    pub(super) fn difference(&mut self, a: Value, b: Value) -> Value {
        !self.sum(!a, b)
    }

    pub(super) fn signed(&mut self, a: Value, b: Value) -> Value {
        let half = self.leaf(Leaf::Quarters(2));
        match (a, b) {
            _ if a == !b => half,
            (ONE, other) | (other, ONE) => self.sum(other, half),
            (ZERO, other) | (other, ZERO) => self.difference(other, half),
            _ if a.plain() == half => b,
            _ if b.plain() == half => a,
            _ => self.intern(Term::Signed([a.min(b), a.max(b)])),
        }
    }

    pub(super) fn lerp(&mut self, a: Value, b: Value, by: Value) -> Value {
        match (a, b) {
            _ if by.inverted => self.lerp(b, a, !by),
            _ if by == ZERO || a == b => b,
            (_, ZERO) => self.product(a, by),
            (ZERO, _) => self.product(b, !by),
            (_, ONE) => !self.product(!a, by),
            (ONE, _) => !self.product(!b, !by),
            _ => self.intern(Term::Lerp([a, b, by])),
        }
    }

    pub(super) fn double(&mut self, value: Value) -> Value {
        match *self.term(value) {
            Term::Leaf(Leaf::Quarters(0)) => value,
            // 2(a + b - 0.5) is 1 - 2(1 - (a + b)), which blending can do with no loss.
            Term::Signed(pair) => {
                let [a, b] = pair.map(|operand| operand.inverted_if(value.inverted));
                let sum = self.sum(a, b);
                !self.double(!sum)
            }
            _ => self.intern(Term::Double(value)),
        }
    }

    pub(super) fn dot(&mut self, a: Value, b: Value) -> Value {
        self.intern(Term::Dot([a.min(b), a.max(b)]))
    }

    pub(super) fn below(&mut self, a: Value, b: Value) -> Value {
        self.intern(Term::Below([a, b]))
    }

    /// The terms that the CPU works out for each draw.
    pub(super) fn into_constants(self) -> Constants {
        let nodes = (0..).zip(self.nodes).filter(|(_, node)| node.constant);
        Constants(nodes.map(|(index, node)| (index, node.term)).collect())
    }
}

/// Constant terms by their index in the graph, each after its operands.
#[derive(Debug)]
pub(super) struct Constants(Vec<(u32, Term)>);

impl Constants {
    /// Works them all out from their leaves.
    pub(super) fn eval(&self, leaf: impl Fn(Leaf) -> Vec3) -> impl Fn(Value) -> Vec3 {
        let read = |colors: &[Vec3], value: Value| {
            let color = colors[self.0.partition_point(|(index, _)| *index < value.term)];
            if value.inverted { 1.0 - color } else { color }
        };
        let mut colors = Vec::with_capacity(self.0.len());
        for (_, term) in &self.0 {
            let of = |value: &Value| read(&colors, *value);
            let color = match term {
                Term::Leaf(name) => leaf(*name),
                Term::Product(parts) => parts.iter().map(of).product(),
                Term::Sum(parts) => parts.iter().map(of).sum(),
                Term::Signed([a, b]) => of(a) + of(b) - 0.5,
                Term::Lerp([a, b, by]) => of(a) * of(by) + of(b) * (1.0 - of(by)),
                Term::Double(value) => 2.0 * of(value),
                Term::Dot([a, b]) => Vec3::splat(4.0 * (of(a) - 0.5).dot(of(b) - 0.5)),
                Term::Below([a, b]) => Vec3::select(of(a).cmplt(of(b)), Vec3::ONE, Vec3::ZERO),
            };
            colors.push(color.saturate());
        }
        move |value| read(&colors, value)
    }
}
