//! The thread's emulated context, and the ways into it from C. No panic gets past them.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::null_mut;
use std::sync::{Mutex, MutexGuard, PoisonError};

use inkstage::legacy::{Legacy, gl};

use crate::call::{Call, Context};

thread_local! {
    /// A `Box`, or null. It has no destructor, since programs make GL calls from their exit handlers.
    static CURRENT: Cell<*mut Context> = const { Cell::new(null_mut()) };
}

/// Takes the context from the thread. Until it is put back, a signal handler or an X error handler that calls GL
/// finds none, and so cannot wait for a lock that its own thread holds.
#[inline]
pub fn take() -> Option<Box<Context>> {
    let context = CURRENT.replace(null_mut());
    // SAFETY: `put` made it from a box, and the thread has now given it up.
    (!context.is_null()).then(|| unsafe { Box::from_raw(context) })
}

#[inline]
pub fn put(context: Box<Context>) {
    CURRENT.set(Box::into_raw(context));
}

/// Runs a call that touches nothing that contexts share, if the thread's context is emulated. It takes no lock.
#[inline(always)]
pub fn private(name: &'static str, work: impl FnOnce(&mut Legacy)) -> Option<()> {
    // SAFETY: the context belongs to this thread, and `work` calls nothing that could reach it again.
    let context = unsafe { CURRENT.get().as_mut() }?;
    if guarded(|| work(&mut context.state.legacy)).is_none() {
        dropped(context, name);
    }
    Some(())
}

/// Runs any call, if the thread's context is emulated.
#[inline]
pub fn shared<T: Default>(name: &'static str, work: impl FnOnce(&mut Call) -> T) -> Option<T> {
    let (mut work, mut result) = (Some(work), T::default());
    let mut erased = |call: &mut Call| work.take().into_iter().for_each(|work| result = work(call));
    enter(name, &mut erased).map(|()| result)
}

/// This is not generic, so that the hundreds of entry points share one copy of it.
fn enter(name: &'static str, work: &mut dyn FnMut(&mut Call)) -> Option<()> {
    let mut context = take()?;
    let done = guarded(|| {
        let mut call = context.call();
        work(&mut call);
        call.draw_if_due();
    });
    if done.is_none() {
        dropped(&mut context, name);
    }
    put(context);
    Some(())
}

#[cold]
fn dropped(context: &mut Context, name: &'static str) {
    guarded(|| context.state.legacy.refuse(name, gl::INVALID_OPERATION, "inkstage has a bug"));
}

/// What `work` returns, unless it panics. The panic hook has then reported it.
#[inline(always)]
pub fn guarded<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

/// Locks a mutex, even after a panic: the program goes on.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
