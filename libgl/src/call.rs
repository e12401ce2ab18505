//! An emulated context, and what a call can do with it while it holds its group's lock.

use std::ops::{Deref, DerefMut};
use std::ptr::null_mut;
use std::sync::{Arc, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use inkstage::backend::{Api, Error, Frame};
use inkstage::legacy::{Legacy, Note, Visual};

use crate::current::lock;
use crate::group::{Group, Renderer, Shared};
use crate::report;
use crate::settings::SETTINGS;
use crate::window::{Binding, Handle};

/// How long to wait for a thread that had the worker before its group had a second context.
const WORKER_WAIT: Duration = Duration::from_secs(1);
/// Asking for a window's size is a round trip to the X server, so it is not done for every frame.
const SIZE_INTERVAL: Duration = Duration::from_millis(250);

pub struct Context {
    pub state: State,
    pub group: Arc<Group>,
}

// SAFETY: whatever its `Legacy` shares with others is touched only under the group's lock.
unsafe impl Send for Context {}

/// The part of a context that is its own.
pub struct State {
    pub legacy: Legacy,
    pub binding: Binding,
    config: Handle,
    buffers: Buffers,
    /// What `legacy` was last told of the window.
    visual: Option<Visual>,
    /// When the window was last asked for its size, unless it may have changed since.
    measured: Option<Instant>,
    viewport: [i32; 4],
    shortfalls_seen: usize,
}

/// The program's own buffers, which `glRenderMode` fills.
#[derive(Clone, Copy)]
pub struct Buffers {
    pub selection: *mut u32,
    pub feedback: *mut f32,
}

impl Context {
    /// A context as it is first made current, when its window decides its viewport.
    pub fn new(group: Arc<Group>, config: Handle, binding: Binding) -> Self {
        let (width, height) = group.system.size(binding);
        let mut shared = lock(&group.shared);
        let legacy = shared.objects.get_or_insert_with(|| Legacy::new(0, 0)).sharing(width, height);
        drop(shared);
        let buffers = Buffers { selection: null_mut(), feedback: null_mut() };
        let state = State {
            legacy,
            buffers,
            binding,
            config,
            visual: None,
            measured: None,
            shortfalls_seen: 0,
            viewport: [0; 4],
        };
        Self { state, group }
    }

    #[inline]
    pub fn call(&mut self) -> Call<'_> {
        Call { state: &mut self.state, group: &self.group, shared: Some(lock(&self.group.shared)) }
    }
}

/// The thread's context during one call. It dereferences to its `Legacy`.
pub struct Call<'a> {
    state: &'a mut State,
    group: &'a Group,
    /// Absent only while waiting for the worker.
    shared: Option<MutexGuard<'a, Shared>>,
}

impl Call<'_> {
    /// Runs `work` with the driver's frame. An error is reported as unsupported, and gives the default value.
    pub fn on_frame<T: Default>(
        &mut self,
        work: impl FnOnce(&mut Legacy, &mut Frame) -> Result<T, Error>,
    ) -> T {
        let Some((legacy, frame)) = self.frame() else { return T::default() };
        work(legacy, frame).inspect_err(|error| self.report(error)).unwrap_or_default()
    }

    /// Reports an error, and the new ones that it hid: a flush returns only its first.
    #[cold]
    fn report(&mut self, error: &Error) {
        let State { legacy, shortfalls_seen, .. } = &mut *self.state;
        let new = legacy.shortfalls().iter().skip(*shortfalls_seen).filter(|&it| it != error);
        // A flush within `begin` is the program's mistake, and has set GL's error.
        [error]
            .into_iter()
            .chain(new)
            .filter(|&it| *it != Error::InsideBegin)
            .for_each(report::unsupported);
        *shortfalls_seen = legacy.shortfalls().len();
    }

    /// Hands the queue to the driver.
    pub fn draw(&mut self) {
        self.on_frame(|legacy, frame| legacy.flush_into(frame));
    }

    #[inline]
    pub fn draw_if_due(&mut self) {
        if self.is_due() {
            self.draw();
        }
    }

    /// `glFlush`.
    pub fn flush(&mut self) {
        self.draw();
        // A worker that was given back was flushed then.
        if self.holds_worker()
            && let Some((_, frame)) = self.frame()
        {
            frame.flush();
        }
    }

    /// `glFinish`.
    pub fn finish(&mut self) {
        self.draw();
        if let Some((_, frame)) = self.frame() {
            frame.finish();
        }
    }

    /// Draws what is queued before the buffers are swapped.
    pub fn end_frame(&mut self) {
        self.noting_frame();
        self.explain_refusal();
        self.draw();
    }

    /// The window may have been resized between two frames.
    pub fn noting_frame(&mut self) -> &mut Legacy {
        if self.state.measured.take_if(|time| time.elapsed() > SIZE_INTERVAL).is_some() {
            self.frame();
        }
        self
    }

    /// A new viewport is the usual sign of a resize, unless it is the whole window or lies inside it.
    pub fn noting_viewport(&mut self, viewport: [i32; 4]) -> &mut Legacy {
        let [x, y, width, height] = viewport.map(i64::from);
        let known = self.state.visual.map_or((0, 0), |it| (it.size.0.into(), it.size.1.into()));
        let is_sign = if (x, y) == (0, 0) {
            (width, height) != known
        } else {
            x + width > known.0 || y + height > known.1
        };
        if std::mem::replace(&mut self.state.viewport, viewport) != viewport && is_sign {
            self.state.measured = None;
            self.frame();
        }
        self
    }

    pub fn binding(&self) -> Binding {
        self.state.binding
    }

    /// Notes that the handle has been made current with `binding`. Returns whether the device works.
    pub fn bound(&mut self, binding: Binding) -> bool {
        (self.state.binding, self.state.visual, self.state.measured) = (binding, None, None);
        self.frame().is_some() || self.shared().renderer.is_some()
    }

    /// Draws what is queued, and lets `switch` put another context on the thread. Returns whether it did.
    pub fn leave(&mut self, switch: impl FnOnce() -> bool) -> bool {
        // The program may have destroyed the window already, and then to measure it or bind it is an X error.
        self.state.measured = Some(Instant::now());
        if self.has_queued() && (self.holds_worker() || self.take_worker_quietly()) {
            self.draw();
        }
        let has_left = switch();
        if has_left && self.holds_worker() {
            self.free_worker();
        }
        has_left
    }

    /// With `--explain`, prints the notes on the state that is about to be drawn with.
    #[inline]
    pub fn explained(&mut self) -> &mut Legacy {
        self.print_notes(|_| true)
    }

    /// With `--explain`, prints the reason for the error that is about to be taken.
    pub fn explain_refusal(&mut self) -> &mut Legacy {
        self.print_notes(|note| matches!(note, Note::Refused(_)))
    }

    #[inline]
    fn print_notes(&mut self, is_wanted: fn(&Note) -> bool) -> &mut Legacy {
        if SETTINGS.explains {
            for note in self.explain().into_iter().filter(is_wanted) {
                report::once(format_args!("note: {note}"));
            }
        }
        self
    }

    pub fn buffers(&mut self) -> &mut Buffers {
        &mut self.state.buffers
    }

    fn frame(&mut self) -> Option<(&mut Legacy, &mut Frame<'static>)> {
        if !self.holds_worker() {
            self.take_worker()?;
        }
        let (state, system, shared) = (&mut *self.state, self.group.system, self.shared.as_mut()?);
        if shared.renderer.is_none() {
            // SAFETY: the worker is current, and its frame is reached only through this function.
            let renderer = unsafe { Renderer::new(system.library()) };
            shared.renderer =
                renderer.inspect_err(|it| report::once(format_args!("error: {it}"))).ok();
        }
        shared.retired.clear();
        let frame = shared.renderer.as_mut()?.frame();
        if state.measured.is_none() {
            let mut visual =
                state.visual.unwrap_or_else(|| system.visual(state.binding, state.config));
            visual.size = system.size(state.binding);
            if state.visual.replace(visual) != Some(visual) {
                state.legacy.adapt_to(frame, visual);
            }
            state.measured = Some(Instant::now());
        }
        Some((&mut state.legacy, frame))
    }

    fn shared(&mut self) -> &mut Shared {
        self.shared.as_mut().expect("the lock is held")
    }

    fn holds_worker(&self) -> bool {
        self.shared.as_ref().is_some_and(|it| it.holder == Some(self.state.binding.context))
    }

    fn take_worker(&mut self) -> Option<()> {
        let is_busy = |shared: &mut Shared| shared.holder.is_some() && !shared.is_holder_idle;
        let waited =
            self.group.worker_is_free.wait_timeout_while(self.shared.take()?, WORKER_WAIT, is_busy);
        self.shared = Some(waited.unwrap_or_else(PoisonError::into_inner).0);
        if self.shared().holder.is_some() {
            self.shared().is_holder_idle = true;
            report::unsupported(
                "drawing in a shared context that was made while the first was current on another thread, \
                 until that thread next calls GL",
            );
            return None;
        }
        if !self.group.system.bind(Binding { context: self.group.worker, ..self.state.binding }) {
            report::once("error: the driver refuses to draw in this window or buffer");
            return None;
        }
        let (binding, config, group) = (self.state.binding, self.state.config, self.group);
        if std::mem::replace(&mut self.shared().config, config) != config && group.api != Api::Es {
            group.system.choose_first_buffer(binding, config, group.config);
        }
        self.shared().holder = Some(binding.context);
        Some(())
    }

    fn take_worker_quietly(&mut self) -> bool {
        let group = self.group;
        group.system.ignoring_errors(group.display, || self.take_worker().is_some())
    }

    fn free_worker(&mut self) {
        (self.shared().holder, self.shared().is_holder_idle) = (None, false);
        self.group.worker_is_free.notify_all();
    }
}

impl Drop for Call<'_> {
    #[inline]
    fn drop(&mut self) {
        let is_wanted = self.shared.as_ref().is_some_and(|shared| shared.contexts > 1);
        if is_wanted && self.holds_worker() && self.group.system.bind(self.state.binding) {
            self.free_worker();
        }
    }
}

impl Deref for Call<'_> {
    type Target = Legacy;

    fn deref(&self) -> &Legacy {
        &self.state.legacy
    }
}

impl DerefMut for Call<'_> {
    fn deref_mut(&mut self) -> &mut Legacy {
        &mut self.state.legacy
    }
}
