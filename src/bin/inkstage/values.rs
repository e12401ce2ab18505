//! The values of flags, as people type them.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use inkstage::glam::{DVec3, Vec3};
use inkstage::render::Renderer;
use inkstage::scene::{Setting, Up, parse_color};
use inkstage::style::Style;

/// A colour, or none.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Background(pub Option<Vec3>);

/// A parser that takes these names, and lists them in the help and in its errors. Case, spaces and
/// hyphens do not count, so `GeForce 2` is `geforce2`.
pub fn named<T: Copy>(table: &[(&'static str, T)]) -> Named<T> {
    Named(table.to_vec())
}

#[derive(Clone)]
pub struct Named<T>(Vec<(&'static str, T)>);

impl<T: Copy + Send + Sync + 'static> TypedValueParser for Named<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        text: &OsStr,
    ) -> Result<T, clap::Error> {
        let bare = |text: &str| text.to_lowercase().replace([' ', '-', '_'], "");
        let wanted = bare(&text.to_string_lossy());
        match self.0.iter().find(|(name, _)| bare(name) == wanted) {
            Some(&(_, value)) => Ok(value),
            // This fails too, with clap's own list and suggestion.
            None => PossibleValuesParser::new(self.0.iter().map(|(name, _)| *name))
                .try_map(|_| Err("no such name"))
                .parse_ref(command, arg, text),
        }
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(|(name, _)| PossibleValue::new(name))))
    }
}

pub fn styles() -> impl TypedValueParser<Value = Style> {
    let values =
        Style::ALL.iter().map(|style| PossibleValue::new(style.name()).help(style.summary()));
    PossibleValuesParser::new(values).try_map(|name: String| name.parse::<Style>())
}

type Parsed<T> = Result<T, String>;

pub fn between(low: f32, high: f32) -> impl Fn(&str) -> Parsed<f32> + Clone {
    move |text| {
        let number = text.trim().parse().ok().filter(|number| (low..=high).contains(number));
        number.ok_or_else(|| format!("expected a number from {low} to {high}"))
    }
}

pub fn size(text: &str) -> Parsed<(u32, u32)> {
    let most = Renderer::LARGEST_SIDE;
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=most).contains(side));
    let text = text.trim().trim_end_matches("px");
    let sides = text.split_once(['x', 'X', '×', '*', ',']).or_else(|| text.split_once(' '));
    let sides = sides.and_then(|(width, height)| side(width).zip(side(height)));
    sides.ok_or_else(|| format!("expected a width and a height from 1 to {most}, such as 1280x720"))
}

/// Three numbers, parted by commas, semicolons or spaces, and in brackets or not.
pub fn point(text: &str) -> Parsed<DVec3> {
    let text = text.trim().replace('\u{2212}', "-");
    let within = |[open, close]: [char; 2]| text.strip_prefix(open)?.strip_suffix(close);
    let text = [['[', ']'], ['(', ')'], ['{', '}'], ['<', '>']]
        .into_iter()
        .find_map(within)
        .unwrap_or(&text);
    let words: Vec<&str> = match [';', ','].into_iter().find(|&mark| text.contains(mark)) {
        Some(mark) => text.split(mark).collect(),
        None => text.split_whitespace().collect(),
    };
    let number = |text: &str| text.trim().parse().ok().filter(|number: &f64| number.abs() <= 1e30);
    let numbers: Option<Vec<f64>> = words.into_iter().map(number).collect();
    let point = numbers.and_then(|numbers| <[f64; 3]>::try_from(numbers).ok());
    point.map(DVec3::from).ok_or_else(|| "expected three numbers, such as 1,-2.5,0".into())
}

pub fn direction(text: &str) -> Parsed<Vec3> {
    let direction = point(text)?.try_normalize().ok_or("a direction cannot be 0,0,0")?;
    Ok(direction.as_vec3())
}

pub fn up(text: &str) -> Parsed<Up> {
    let text = text.trim().to_lowercase();
    let axis =
        text.strip_suffix("up").map_or(&*text, |axis| axis.trim_end_matches(['-', '_', ' ']));
    match axis.trim_matches('+') {
        "y" => Ok(Up::Y),
        "z" => Ok(Up::Z),
        "x" | "-x" | "-y" | "-z" => Err(
            "only y or z can be up; for another axis, turn the model with `rotate` in a level file"
                .into(),
        ),
        _ => Err("expected y or z".into()),
    }
}

pub fn setting(text: &str) -> Parsed<Setting> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE, such as spacing=6")?;
    Ok(Setting::new(key.trim(), value.trim()))
}

pub fn background(text: &str) -> Parsed<Background> {
    match parse_color(text) {
        None if !["none", "transparent"].contains(&&*text.trim().to_lowercase()) => {
            Err("expected a colour such as ffcc88, #fff or white, or none".into())
        }
        color => Ok(Background(color)),
    }
}
