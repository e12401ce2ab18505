//! Creating emulated contexts, making them current and destroying them, for GLX and EGL alike.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use inkstage::backend::Api;

use crate::call::Context;
use crate::current::{self, guarded, lock};
use crate::group::Group;
use crate::report;
use crate::settings::SETTINGS;
use crate::window::{Binding, Handle, System};

struct Entry {
    group: Arc<Group>,
    config: Handle,
    /// Absent before it is first made current, and while a thread has it.
    context: Option<Box<Context>>,
    is_current: bool,
    /// Whether the program has destroyed it while it was current.
    is_doomed: bool,
}

/// The emulated contexts, by their handles. No other lock is taken while this one is held.
static CONTEXTS: Mutex<BTreeMap<Handle, Entry>> = Mutex::new(BTreeMap::new());

/// Makes an emulated context, or returns 0. `real` makes a real one of a kind, which shares with another.
pub fn create(
    system: System,
    display: Handle,
    config: Handle,
    share: Handle,
    real: impl Fn(Api, Handle) -> Handle,
) -> Handle {
    report::start();
    let known = lock(&CONTEXTS).get(&share).map(|entry| Arc::clone(&entry.group));
    if share != 0 && known.is_none() {
        report::unsupported("sharing objects between a GL 1.x context and one of the real driver");
    }
    let new_group = |&api: &Api| {
        let worker = real(api, 0);
        (worker != 0).then(|| Arc::new(Group::new(system, display, config, worker, api)))
    };
    let Some(group) = known.or_else(|| SETTINGS.kinds.iter().find_map(new_group)) else {
        let kinds = Vec::from_iter(SETTINGS.kinds.iter().map(Api::to_string)).join(" or ");
        report::once(format_args!("error: the driver gives no {kinds} context for this visual"));
        return 0;
    };
    let handle = real(group.api, group.worker);
    lock(&group.shared).contexts += 1;
    if handle == 0 {
        leave_group(&group);
        return 0;
    }
    // The end of any call gives back the worker, which another thread may want before this one calls again.
    current::shared("create_context", |_| ());
    let entry = Entry { group, config, context: None, is_current: false, is_doomed: false };
    let stale = lock(&CONTEXTS).insert(handle, entry);
    drop(stale);
    handle
}

/// Notes a context that is the driver's own, and says why it is.
pub fn pass_on(handle: Handle, asked_for: &str) -> Handle {
    if handle != 0 {
        report::once(format_args!(
            "the program asked for {asked_for}, which runs on the real driver"
        ));
        // Closing a display frees its contexts unseen, and then their handles can come back.
        let stale = lock(&CONTEXTS).remove(&handle);
        drop(stale);
    }
    handle
}

/// With `--only-gl1`, says that a context is refused, and returns a version to ask the driver for in its place.
/// No driver has that one, so the program gets the error that an old driver would give.
pub fn refused_version(asked_for: &str) -> Option<i32> {
    SETTINGS.only_gl_1.then(|| {
        report::once(format_args!("the program asked for {asked_for}, which --only-gl1 refuses"));
        99
    })
}

pub fn is_emulated(handle: Handle) -> bool {
    lock(&CONTEXTS).contains_key(&handle)
}

/// Destroys a context, at once or when it stops being current. Returns false if it is not emulated.
pub fn destroy(handle: Handle) -> bool {
    let mut contexts = lock(&CONTEXTS);
    if let Some(entry) = contexts.get_mut(&handle).filter(|entry| entry.is_current) {
        entry.is_doomed = true;
        return true;
    }
    let Some(Entry { group, context, .. }) = contexts.remove(&handle) else { return false };
    drop(contexts);
    guarded(move || {
        lock(&group.shared).retired.extend(context.map(|context| context.state.legacy));
        group.system.destroy(group.display, handle);
        leave_group(&group);
    });
    true
}

/// Destroys all the contexts of a display.
pub fn destroy_all(display: Handle) {
    let on_display =
        |(&handle, entry): (_, &Entry)| (entry.group.display == display).then_some(handle);
    let handles = Vec::from_iter(lock(&CONTEXTS).iter().filter_map(on_display));
    handles.into_iter().for_each(|handle| _ = destroy(handle));
}

fn leave_group(group: &Group) {
    let mut shared = lock(&group.shared);
    shared.contexts -= 1;
    if shared.contexts == 0 {
        group.system.destroy(group.display, group.worker);
    }
}

/// The thread's emulated context, if it is one of `system`'s.
pub fn current(system: System) -> Option<Handle> {
    let context = current::take()?;
    let handle = (context.group.system == system).then_some(context.state.binding.context);
    current::put(context);
    handle
}

/// Makes any context current, or none. `real` is the program's own call to the driver.
pub fn make_current(system: System, binding: Binding, real: impl Fn() -> bool) -> bool {
    let old = current::shared("make_current", |call| Some(call.binding())).flatten();
    let is_ours = current(system).is_some();
    if is_ours && old == Some(binding) {
        return current::shared("make_current", |call| call.flush()).is_some();
    }
    // Releasing GLX's context leaves EGL's current, and the other way about.
    if !is_ours && binding.context == 0 {
        return real();
    }
    let is_same = old.is_some_and(|old| old.context == binding.context);
    if !is_same && !claim(binding.context) {
        report::once("error: a context was made current while it was current on another thread");
        return false;
    }
    let has_switched =
        current::shared("make_current", |call| call.leave(&real)).unwrap_or_else(&real);
    if !is_same {
        if !has_switched {
            release(binding.context, None);
            return false;
        }
        if let Some(old) = current::take() {
            release(old.state.binding.context, Some(old));
        }
        guarded(|| attach(binding));
    }
    has_switched && current::shared("make_current", |call| call.bound(binding)).unwrap_or(true)
}

/// Reserves a context for this thread. Returns false if it is emulated and another thread has it.
fn claim(handle: Handle) -> bool {
    let mut contexts = lock(&CONTEXTS);
    contexts.get_mut(&handle).is_none_or(|entry| !std::mem::replace(&mut entry.is_current, true))
}

/// Gives a claimed context to this thread.
fn attach(binding: Binding) -> Option<()> {
    let mut contexts = lock(&CONTEXTS);
    let entry = contexts.get_mut(&binding.context)?;
    let (context, group, config) = (entry.context.take(), Arc::clone(&entry.group), entry.config);
    drop(contexts);
    current::put(context.unwrap_or_else(|| Box::new(Context::new(group, config, binding))));
    Some(())
}

/// Ends a claim, and takes back the context if the thread had it.
fn release(handle: Handle, context: Option<Box<Context>>) {
    let mut contexts = lock(&CONTEXTS);
    let Some(entry) = contexts.get_mut(&handle) else { return };
    entry.is_current = false;
    entry.context = context.or(entry.context.take());
    if entry.is_doomed {
        drop(contexts);
        destroy(handle);
    }
}
