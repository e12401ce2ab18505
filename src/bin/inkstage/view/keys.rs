//! What each key does.

use inkstage::style::Style;
use winit::event::KeyEvent;
use winit::keyboard::{Key, KeyCode, NamedKey, PhysicalKey};

use super::navigator::Move;

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    /// Lasts for as long as its key is down.
    Move(Move),
    Style(Style),
    /// By this many steps.
    Spacing(i32),
    Exposure(i32),
    Before,
    Inset,
    Transition,
    ShowerDoor,
    Backend,
    Compare,
    Tour,
    Pause,
    Reset,
    CameraMode,
    /// To the next of the scene's cameras, or with Shift the one before.
    NextCamera,
    PreviousCamera,
    Help,
    Bare,
    Fullscreen,
    Save,
    Quit,
}

/// The keys and what they do, in groups.
pub const HELP: &[&[(&str, &str)]] = &[
    &[
        ("Tab", "before / after"),
        ("I", "the before as an inset"),
        ("T", "be drawn into the comic"),
        ("[ ]", "stroke spacing"),
        ("- =", "exposure"),
        ("G", "shower door"),
        ("B", "combiner / GLSL"),
        ("C", "both, then their difference"),
    ],
    &[
        ("Drag", "turn; right button: slide"),
        ("Wheel", "nearer, farther"),
        ("WASD", "move; Q E: down, up"),
        ("Shift", "move faster"),
        ("O", "orbit / walk"),
        ("Space", "tour"),
        ("P", "pause the flicker"),
        ("Enter", "reset"),
    ],
    &[
        ("N", "next camera"),
        ("U", "hide the status line"),
        ("F11", "full screen"),
        ("F12", "save a picture"),
        ("Esc", "quit"),
    ],
];

/// The keys of the styles, in the order of `Style::ALL`.
const DIGITS: [(char, KeyCode, KeyCode); 10] = [
    ('1', KeyCode::Digit1, KeyCode::Numpad1),
    ('2', KeyCode::Digit2, KeyCode::Numpad2),
    ('3', KeyCode::Digit3, KeyCode::Numpad3),
    ('4', KeyCode::Digit4, KeyCode::Numpad4),
    ('5', KeyCode::Digit5, KeyCode::Numpad5),
    ('6', KeyCode::Digit6, KeyCode::Numpad6),
    ('7', KeyCode::Digit7, KeyCode::Numpad7),
    ('8', KeyCode::Digit8, KeyCode::Numpad8),
    ('9', KeyCode::Digit9, KeyCode::Numpad9),
    ('0', KeyCode::Digit0, KeyCode::Numpad0),
];

/// Each style with its key.
pub fn styles() -> impl Iterator<Item = (char, Style)> {
    DIGITS.iter().map(|digit| digit.0).zip(Style::ALL.iter().copied())
}

/// Moves and digits go by where their keys are, so that they work on any layout, and the rest by
/// what is written on them.
pub fn action(event: &KeyEvent) -> Option<Action> {
    let code = match event.physical_key {
        PhysicalKey::Code(code) => Some(code),
        PhysicalKey::Unidentified(_) => None,
    };
    let moved = code.and_then(movement).map(Action::Move);
    moved.or_else(|| by_meaning(&event.logical_key)).or_else(|| {
        let index =
            DIGITS.iter().position(|digit| [Some(digit.1), Some(digit.2)].contains(&code))?;
        Style::ALL.get(index).copied().map(Action::Style)
    })
}

fn movement(code: KeyCode) -> Option<Move> {
    Some(match code {
        KeyCode::KeyW | KeyCode::ArrowUp => Move::Forward,
        KeyCode::KeyS | KeyCode::ArrowDown => Move::Back,
        KeyCode::KeyA => Move::Left,
        KeyCode::KeyD => Move::Right,
        KeyCode::KeyQ => Move::Down,
        KeyCode::KeyE => Move::Up,
        KeyCode::ArrowLeft => Move::TurnLeft,
        KeyCode::ArrowRight => Move::TurnRight,
        _ => return None,
    })
}

fn by_meaning(key: &Key) -> Option<Action> {
    Some(match key {
        Key::Named(NamedKey::Tab) => Action::Before,
        Key::Named(NamedKey::Space) => Action::Tour,
        Key::Named(NamedKey::Enter) => Action::Reset,
        Key::Named(NamedKey::Escape) => Action::Quit,
        Key::Named(NamedKey::PageDown) => Action::NextCamera,
        Key::Named(NamedKey::PageUp) => Action::PreviousCamera,
        Key::Named(NamedKey::F1) => Action::Help,
        Key::Named(NamedKey::F11) => Action::Fullscreen,
        Key::Named(NamedKey::F12) => Action::Save,
        Key::Character(text) => match text.to_lowercase().as_str() {
            "[" | "," => Action::Spacing(-1),
            "]" | "." => Action::Spacing(1),
            "-" => Action::Exposure(-1),
            "=" | "+" => Action::Exposure(1),
            "b" => Action::Backend,
            "c" => Action::Compare,
            "g" => Action::ShowerDoor,
            "h" | "?" => Action::Help,
            "i" => Action::Inset,
            "n" => Action::NextCamera,
            "o" => Action::CameraMode,
            "p" => Action::Pause,
            "t" => Action::Transition,
            "u" => Action::Bare,
            _ => return None,
        },
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_style_has_a_key() {
        assert_eq!(super::styles().count(), super::Style::ALL.len());
    }
}
