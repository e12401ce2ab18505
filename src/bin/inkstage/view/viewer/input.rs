//! The keyboard, the mouse and the window's own events.

use inkstage::backend::Backend;
use inkstage::glam::Vec2;
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::ActiveEventLoop;
use winit::keyboard::ModifiersState;
use winit::window::{CursorIcon, Fullscreen};

use super::Viewer;
use crate::view::keys::{self, Action};
use crate::view::navigator::CameraMode;
use crate::view::settings::{self, Comparison, ViewSettings};
use crate::{Result, cameras};

/// How near the divider a press takes hold of it, and how far a touchpad goes for one notch of a
/// wheel, in pixels at a scale of 1.
const GRIP: f32 = 16.0;
const NOTCH: f32 = 40.0;
/// How many steps the spacing and the exposure go either way.
const MOST_STEPS: i32 = 15;

#[derive(Default)]
pub(super) struct State {
    pointer: Option<Vec2>,
    drag: Option<Drag>,
    modifiers: ModifiersState,
}

#[derive(Clone, Copy, PartialEq)]
enum Drag {
    Turn,
    Slide,
    Divider,
}

impl Viewer {
    pub fn handle(&mut self, events: &ActiveEventLoop, event: WindowEvent) -> Result<()> {
        match event {
            WindowEvent::RedrawRequested => return self.draw(),
            WindowEvent::Resized(size) if size.width.min(size.height) > 0 => {
                self.context.fit_window();
                self.pace.stale = true;
            }
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => {
                (self.settings.scale, self.pace.stale) = (scale_factor as f32, true);
            }
            WindowEvent::Moved(_) => self.find_rate(),
            WindowEvent::Occluded(occluded) => self.pace.occluded = occluded,
            WindowEvent::Focused(false) => {
                self.input.drag = None;
                self.current.iter_mut().for_each(|(_, playback)| playback.release(None));
            }
            WindowEvent::ModifiersChanged(modifiers) => {
                self.input.modifiers = modifiers.state();
                if let Some((_, playback)) = &mut self.current {
                    playback.hurried = modifiers.state().shift_key();
                }
            }
            // A synthetic key is one that was down when the focus came, such as Alt+Tab's.
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => {
                self.key(events, &event)
            }
            WindowEvent::MouseInput { state, button, .. } => self.button(state, button),
            WindowEvent::CursorMoved { position, .. } => {
                self.point(Vec2::new(position.x as f32, position.y as f32));
            }
            WindowEvent::MouseWheel { delta: MouseScrollDelta::LineDelta(_, y), .. } => {
                self.dolly(y)
            }
            WindowEvent::MouseWheel { delta: MouseScrollDelta::PixelDelta(by), .. } => {
                self.dolly(by.y as f32 / (NOTCH * self.settings.scale));
            }
            _ => {}
        }
        Ok(())
    }

    fn dolly(&mut self, notches: f32) {
        self.current.iter_mut().for_each(|(_, playback)| playback.steer().dolly(notches));
        self.pace.stale = true;
    }

    fn is_on_divider(&self) -> bool {
        let (Some(Comparison::Split(share)), Some(pointer)) =
            (self.settings.comparison, self.input.pointer)
        else {
            return false;
        };
        (pointer.x - share * self.size().0 as f32).abs() <= GRIP * self.settings.scale
    }

    fn button(&mut self, state: ElementState, button: MouseButton) {
        self.input.drag = match button {
            _ if !state.is_pressed() => None,
            MouseButton::Left if self.is_on_divider() => Some(Drag::Divider),
            // For a touchpad, which has one button.
            MouseButton::Left if self.input.modifiers.control_key() => Some(Drag::Slide),
            MouseButton::Left => Some(Drag::Turn),
            MouseButton::Right | MouseButton::Middle => Some(Drag::Slide),
            _ => None,
        };
    }

    fn point(&mut self, pointer: Vec2) {
        let by = self.input.pointer.replace(pointer).map_or(Vec2::ZERO, |last| pointer - last);
        let Some(drag) = self.input.drag else {
            let icon =
                if self.is_on_divider() { CursorIcon::EwResize } else { CursorIcon::Default };
            return self.window().set_cursor(icon);
        };
        let size = Vec2::from(<[u32; 2]>::from(self.size()).map(|side| side.max(1) as f32));
        match (drag, &mut self.settings.comparison, &mut self.current) {
            (Drag::Divider, Some(Comparison::Split(share)), _) => {
                *share = (pointer.x / size.x).clamp(0.0, 1.0);
            }
            (Drag::Turn, _, Some((_, playback))) => playback.steer().drag(by / size.y),
            (Drag::Slide, _, Some((_, playback))) => playback.steer().slide(by / size.y),
            _ => {}
        }
        self.pace.stale = true;
    }

    fn key(&mut self, events: &ActiveEventLoop, event: &KeyEvent) {
        let Some(action) = keys::action(event) else { return };
        let shortcut = self.input.modifiers.intersects(!ModifiersState::SHIFT);
        let repeats = matches!(action, Action::Spacing(_) | Action::Exposure(_));
        if !event.state.is_pressed() {
            if let (Action::Move(way), Some((_, playback))) = (action, &mut self.current) {
                playback.release(Some(way));
            }
        } else if !shortcut && (repeats || !event.repeat) {
            self.pace.stale = true;
            if let Err(error) = self.act(events, action) {
                self.messages.refuse(error);
            }
        }
    }

    fn act(&mut self, events: &ActiveEventLoop, action: Action) -> Result<()> {
        match action {
            Action::Quit => events.exit(),
            Action::Save => self.save()?,
            Action::Help => self.messages.help ^= true,
            Action::Bare => self.messages.bare ^= true,
            Action::Fullscreen => {
                let window = self.window();
                window.set_fullscreen(window.fullscreen().xor(Some(Fullscreen::Borderless(None))));
            }
            action => self.act_on_scene(action)?,
        }
        Ok(())
    }

    /// The actions that need a scene.
    fn act_on_scene(&mut self, action: Action) -> Result<()> {
        let Some((loaded, playback)) = &mut self.current else { return Ok(()) };
        let (settings, messages, shot) = (&mut self.settings, &mut self.messages, &loaded.shot);
        match action {
            Action::Move(way) => playback.press(way),
            Action::Tour => playback.toggle_tour(),
            Action::Pause => playback.paused ^= true,
            Action::Reset => {
                playback.reset();
                (settings.spacing, settings.exposure) = (0, 0);
            }
            Action::CameraMode => {
                let (mode, remark) = match playback.navigator.mode {
                    CameraMode::Orbit => (CameraMode::Walk, "Walking"),
                    CameraMode::Walk => (CameraMode::Orbit, "Orbiting"),
                };
                playback.navigator.mode = mode;
                messages.remark(remark);
            }
            Action::NextCamera | Action::PreviousCamera => {
                let back = action == Action::PreviousCamera || self.input.modifiers.shift_key();
                messages.remark(match playback.step_camera(back) {
                    Some((number, camera)) => format!("Camera {}", cameras::label(number, camera)),
                    None => "This scene's models have no cameras".into(),
                });
            }
            Action::Style(style) => {
                (settings.style, settings.before) = (Some(style), false);
                messages.remark(format!("{style}: {}", style.summary()));
            }
            Action::Before => (settings.before, playback.inked) = (!settings.before, 1.0),
            Action::Inset => settings.inset ^= true,
            Action::Transition => {
                (settings.before, settings.comparison, playback.inked) = (false, None, 0.0)
            }
            Action::ShowerDoor => {
                settings.shower_door ^= true;
                messages.remark(match settings.shower_door {
                    true => "Screens are fixed to the window: move, and things swim behind them",
                    false => "Screens are fixed to the objects",
                });
            }
            Action::Backend => {
                let present =
                    if settings.backend == Backend::Auto { self.backend } else { settings.backend };
                settings.backend =
                    if present == Backend::Glsl { Backend::Combiner } else { Backend::Glsl };
                settings.comparison = None;
            }
            Action::Compare => {
                settings.comparison = match settings.comparison {
                    None => Some(Comparison::Split(0.5)),
                    Some(Comparison::Split(_)) => Some(Comparison::Difference),
                    Some(Comparison::Difference) => None,
                };
            }
            Action::Exposure(steps) => {
                settings.exposure = (settings.exposure + steps).clamp(-MOST_STEPS, MOST_STEPS);
            }
            Action::Spacing(steps) => {
                let spacing = (settings.spacing + steps).clamp(-MOST_STEPS, MOST_STEPS);
                let wanted = ViewSettings { spacing, ..*settings };
                match settings::spacing_param(&wanted.choices(shot)?, shot.set.scene()) {
                    None => messages.remark("This style has no strokes to space"),
                    // Steps past the end of the range would all have to be taken back.
                    Some((name, value))
                        if steps * settings.spacing >= 0
                            && Some((name, value))
                                == settings::spacing_param(
                                    &settings.choices(shot)?,
                                    shot.set.scene(),
                                ) =>
                    {
                        messages.remark(format!("The {name} goes no further than {value}"));
                    }
                    Some(_) => *settings = wanted,
                }
            }
            Action::Quit | Action::Save | Action::Help | Action::Bare | Action::Fullscreen => {}
        }
        Ok(())
    }
}
