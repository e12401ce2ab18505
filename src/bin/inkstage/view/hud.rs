//! The words over the picture: the status line, notices, progress and the list of keys.

use image::{Rgba, RgbaImage, imageops};
use inkstage::render::Difference;
use inkstage::style::Style;

use super::decal::Decal;
use super::keys;
use crate::compare::{GAIN, TOLERANCE};
use crate::text::Font;

type Color = Rgba<u8>;

/// Nearly opaque, since hatching behind small letters makes them hard to read.
const SLATE: Color = Rgba([24, 26, 32, 248]);
const ALARM: Color = Rgba([140, 24, 24, 252]);
const BRIGHT: Color = Rgba([245, 245, 245, 255]);
const DIM: Color = Rgba([165, 170, 182, 255]);
const CANDLE: Color = Rgba([255, 200, 90, 255]);
const TRACK: Color = Rgba([70, 74, 86, 255]);

/// A line of text, in runs of one colour.
type Line = Vec<(Color, String)>;

/// Lays out decals for a window.
#[derive(Clone, Copy)]
pub struct Hud {
    font: Font,
    size: (u32, u32),
}

impl Hud {
    pub fn new(size: (u32, u32), scale: f32) -> Self {
        Self { font: Font::fitting((16.0 * scale + 4.0) as u32), size }
    }

    /// The height of the status line.
    pub fn status_height(self) -> u32 {
        3 * self.font.cell().1 / 2
    }

    fn margin(self) -> u32 {
        self.font.cell().1 / 2
    }

    /// Facts in order of weight, as many as fit. The first stands out.
    pub fn status(self, facts: &[String]) -> Decal {
        const HINT: &str = "H: keys";
        let ((letter, line), (width, height)) = (self.font.cell(), self.size);
        let mut bar = RgbaImage::from_pixel(width, self.status_height(), SLATE);
        let hint = width.saturating_sub(self.margin() + HINT.len() as u32 * letter);
        self.font.write(&mut bar, (hint, line / 4), CANDLE, HINT);
        let mut x = self.margin();
        for (index, fact) in facts.iter().enumerate() {
            let end = x + fact.chars().count() as u32 * letter;
            if end + letter > hint {
                break;
            }
            self.font.write(&mut bar, (x, line / 4), if index == 0 { BRIGHT } else { DIM }, fact);
            x = end + 3 * letter;
        }
        (bar, (0, i64::from(height) - i64::from(self.status_height())))
    }

    /// A remark or an error, above the status line.
    pub fn notice(self, text: &str, is_error: bool) -> RgbaImage {
        let columns = self.size.0.saturating_sub(4 * self.margin()) / self.font.cell().0;
        let lines = wrapped(text, columns.clamp(8, 110) as usize).into_iter().take(12);
        let lines: Vec<Line> = lines.map(|line| vec![(BRIGHT, line)]).collect();
        self.panel(&lines, if is_error { ALARM } else { SLATE })
    }

    /// A task over a bar that is `done` from 0 to 1.
    pub fn progress(self, task: &str, done: f32) -> RgbaImage {
        let mut panel = self.panel(&[vec![(BRIGHT, format!("{task:<36}"))]], SLATE);
        let (width, thickness) = (panel.width(), self.margin() / 2);
        let bar = RgbaImage::from_fn(width, thickness, |x, _| {
            if (x as f32) < done * width as f32 { CANDLE } else { TRACK }
        });
        let top = panel.height() - thickness;
        imageops::replace(&mut panel, &bar, 0, top.into());
        panel
    }

    /// Panels one above another, from the lower left.
    pub fn stacked(self, panels: Vec<RgbaImage>) -> impl Iterator<Item = Decal> {
        let margin = i64::from(self.margin());
        let mut y = i64::from(self.size.1) - i64::from(self.status_height());
        panels.into_iter().map(move |panel| {
            y -= margin + i64::from(panel.height());
            (panel, (margin, y))
        })
    }

    /// A panel in the middle, or from the top left if it is too large.
    pub fn centered(self, panel: RgbaImage) -> Decal {
        let x = self.size.0.saturating_sub(panel.width()) / 2;
        let y = self.size.1.saturating_sub(panel.height() + self.status_height()) / 2;
        (panel, (x.into(), y.into()))
    }

    /// The keys, and beside them the styles, in as many columns as the window's height asks for.
    pub fn help(self, shown: Style) -> Decal {
        let entry =
            |key: &str, does: &str| vec![(CANDLE, format!("{key:>5}  ")), (BRIGHT, does.into())];
        let style = |(key, style): (char, Style)| {
            let mut line = entry(&key.to_string(), style.name());
            line.extend((style == shown).then(|| (CANDLE, " <".into())));
            line
        };
        let mut groups: Vec<Vec<Line>> = (keys::HELP.iter())
            .map(|group| group.iter().map(|(key, does)| entry(key, does)).collect())
            .collect();
        groups.insert(2, keys::styles().map(style).collect());
        let room = self.size.1.saturating_sub(self.status_height() + 2 * self.margin())
            / self.font.cell().1;
        let rows = (room as usize).min(17);

        let mut columns: Vec<Vec<Line>> = Vec::new();
        for group in groups {
            match columns.last_mut().filter(|column| column.len() + 1 + group.len() <= rows) {
                Some(column) => column.extend([Line::new()].into_iter().chain(group)),
                None => columns.push(group),
            }
        }
        let mut lines = vec![Line::new(); columns.iter().map(Vec::len).max().unwrap_or(0)];
        for column in columns {
            let start = lines.iter().map(length).max().unwrap_or(0) + 1;
            for (line, more) in lines.iter_mut().zip(column) {
                line.push((BRIGHT, " ".repeat(start - length(line))));
                line.extend(more);
            }
        }
        lines.iter_mut().for_each(|line| line.push((BRIGHT, "  ".into())));
        self.centered(self.panel(&lines, SLATE))
    }

    /// The line between the back ends, with a grip and their names.
    pub fn divider(self, share: f32) -> [Decal; 4] {
        let (x, margin) = ((share * self.size.0 as f32).round() as i64, i64::from(self.margin()));
        let label = |color: Color, text: &str, ground: Color| {
            self.panel(&[vec![(color, text.into())]], ground)
        };
        let line = RgbaImage::from_pixel(self.margin() / 4, self.size.1, CANDLE);
        let (left, grip) = (label(BRIGHT, "combiner", SLATE), label(SLATE, "<>", CANDLE));
        let astride = |decal: RgbaImage| {
            let y = self.size.1.saturating_sub(decal.height()) / 2;
            let x = x - i64::from(decal.width() / 2);
            (decal, (x, y.into()))
        };
        let start = x - margin - i64::from(left.width());
        let right = label(BRIGHT, "GLSL", SLATE);
        [astride(line), astride(grip), (left, (start, margin)), (right, (x + margin, margin))]
    }

    pub fn figures(self, difference: &Difference) -> Decal {
        let figure =
            |name: &str, value: String| vec![(DIM, format!("{name:<12}")), (BRIGHT, value)];
        let share = 100.0 * difference.share_over(TOLERANCE);
        let lines = [
            vec![(CANDLE, format!("combiner - GLSL, x{GAIN}"))],
            figure("largest", format!("{}/255", difference.max())),
            figure("mean", format!("{:.4}/255", difference.mean())),
            figure(&format!("over {TOLERANCE}/255"), format!("{share:.4}%, in red")),
        ];
        (self.panel(&lines, SLATE), (self.margin().into(), self.margin().into()))
    }

    fn panel(self, lines: &[Line], ground: Color) -> RgbaImage {
        let ((letter, height), margin) = (self.font.cell(), self.margin());
        let top = if lines.len() > 1 { margin } else { 3 * margin / 4 };
        let width = lines.iter().map(length).max().unwrap_or(0) as u32 * letter + 2 * margin;
        let mut panel = RgbaImage::from_pixel(width, lines.len() as u32 * height + 2 * top, ground);
        for (y, line) in (top..).step_by(height as usize).zip(lines) {
            let mut x = margin;
            for (color, text) in line {
                self.font.write(&mut panel, (x, y), *color, text);
                x += text.chars().count() as u32 * letter;
            }
        }
        panel
    }
}

fn length(line: &Line) -> usize {
    line.iter().map(|(_, text)| text.chars().count()).sum()
}

/// Breaks at spaces, and within a word only if it is longer than a line, as a path may be.
fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for line in text.lines() {
        let letters: Vec<char> = line.chars().collect();
        let mut rest = letters.as_slice();
        while rest.len() > columns {
            let space = rest[..=columns].iter().rposition(|&letter| letter == ' ');
            lines.push(String::from_iter(&rest[..space.unwrap_or(columns)]));
            rest = &rest[space.map_or(columns, |space| space + 1)..];
        }
        lines.push(String::from_iter(rest));
    }
    lines
}

#[cfg(test)]
mod tests {
    #[test]
    fn long_lines_break_at_spaces_and_long_words_anywhere() {
        let lines = super::wrapped("a/long/path:3: no such key\nsee", 8);
        assert_eq!(lines, ["a/long/p", "ath:3:", "no such", "key", "see"]);
    }
}
