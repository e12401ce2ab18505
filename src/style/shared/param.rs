//! A style's parameters, and the reading of their values from text.

use std::fmt;

use glam::{Vec2, Vec3};

use crate::scene::{Setting, parse_color};
use crate::style::Error;

/// One parameter of a style. It prints as its name, its default and its range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Param {
    pub(crate) name: &'static str,
    default: &'static str,
    pub(crate) kind: ParamKind,
    help: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ParamKind {
    /// From the first to the second.
    Number(f32, f32),
    /// A whole number.
    Count(u8, u8),
    /// Two numbers, or one for both.
    Pair(f32, f32),
    Color,
    /// A colour, or a grey as one number.
    Shade,
    Word(&'static [&'static str]),
}

pub(crate) const EXPOSURE: Param = Param::new("exposure", "1", ParamKind::Number(0.0, 64.0))
    .meaning("multiplies the light, after automatic exposure");
pub(crate) const CONTRAST: Param = Param::new("contrast", "1", ParamKind::Number(0.1, 16.0))
    .meaning("above 1 hardens the shadows, and below 1 softens them");
pub(crate) const INK: Param =
    Param::new("ink", "000000", ParamKind::Color).meaning("the colour of strokes and lines");
pub(crate) const PAPER: Param = Param::new("paper", "ffffff", ParamKind::Color)
    .meaning("the colour between the strokes, and of the background");

impl Param {
    pub(crate) const fn new(name: &'static str, default: &'static str, kind: ParamKind) -> Self {
        Self { name, default, kind, help: "" }
    }

    pub(crate) const fn meaning(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    /// The key for `--set` and for a level's settings.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its value where none is set.
    pub fn default(&self) -> &'static str {
        self.default
    }

    /// What it does.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// The values that it takes, in words.
    pub fn range(&self) -> String {
        match self.kind {
            ParamKind::Number(low, high) => format!("a number from {low} to {high}"),
            ParamKind::Count(low, high) => format!("a whole number from {low} to {high}"),
            ParamKind::Pair(low, high) => format!("one or two numbers from {low} to {high}"),
            ParamKind::Shade => "a number from 0 to 1, or a colour as RRGGBB".into(),
            ParamKind::Color => "a colour as RRGGBB".into(),
            ParamKind::Word(words) => format!("one of {}", words.join(", ")),
        }
    }

    /// A number in each component, a colour, or a word's place in the list.
    fn parse(&self, text: &str) -> Option<Vec3> {
        let text = text.trim();
        let number = |text: &str, low: f32, high: f32| {
            text.trim().parse::<f32>().ok().filter(|value| (low..=high).contains(value))
        };
        match self.kind {
            ParamKind::Number(low, high) => number(text, low, high).map(Vec3::splat),
            ParamKind::Count(low, high) => number(text, low.into(), high.into())
                .filter(|count| count.fract() == 0.0)
                .map(Vec3::splat),
            ParamKind::Pair(low, high) => {
                let (x, y) = text.split_once(',').unwrap_or((text, text));
                Some(Vec3::new(number(x, low, high)?, number(y, low, high)?, 0.0))
            }
            ParamKind::Shade => (Self { kind: ParamKind::Color, ..*self }.parse(text))
                .or_else(|| number(text, 0.0, 1.0).map(Vec3::splat)),
            ParamKind::Color => parse_color(text).or_else(|| {
                let parts: Option<Vec<f32>> =
                    text.split(',').map(|part| number(part, 0.0, 1.0)).collect();
                <[f32; 3]>::try_from(parts?).ok().map(Vec3::from)
            }),
            ParamKind::Word(words) => {
                let index = words.iter().position(|word| word.eq_ignore_ascii_case(text))?;
                Some(Vec3::splat(index as f32))
            }
        }
    }

    pub(crate) fn read(&self, setting: &Setting) -> Result<Vec3, Error> {
        self.parse(&setting.value).ok_or_else(|| {
            let cause =
                format!("`{}` must be {}, not `{}`", self.name, self.range(), setting.value);
            Error::new(cause).at(setting.place.as_ref())
        })
    }
}

impl fmt::Display for Param {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {} ({})", self.name, self.default, self.range())
    }
}

/// The values that were set for one material's style. The last for a name counts.
#[derive(Clone, Debug, Default)]
pub(crate) struct ParamValues(pub(crate) Vec<(&'static str, Vec3)>);

impl ParamValues {
    /// A parameter's value as `Param::parse` gives it, which for a colour is the colour.
    pub(crate) fn color(&self, param: &Param) -> Vec3 {
        let set = self.0.iter().rev().find(|(name, _)| *name == param.name);
        set.map(|(_, value)| *value).or_else(|| param.parse(param.default)).unwrap_or_default()
    }

    pub(crate) fn number(&self, param: &Param) -> f32 {
        self.color(param).x
    }

    pub(crate) fn pair(&self, param: &Param) -> Vec2 {
        self.color(param).truncate()
    }

    pub(crate) fn word(&self, param: &Param) -> &'static str {
        match param.kind {
            ParamKind::Word(words) => words[self.number(param) as usize],
            _ => param.default,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::style::Style;

    #[test]
    fn every_default_is_a_valid_value() {
        for param in Style::ALL.iter().flat_map(|style| style.params()) {
            assert!(param.parse(param.default).is_some(), "{param}");
        }
    }
}
