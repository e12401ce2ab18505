//! What no driver here does on request, with a real context behind a stand-in for the window system.

use std::ptr::without_provenance;

use super::offscreen::first_that_works;
use super::*;

/// A context that fails as it is told to.
struct Faulty {
    real: Context,
    is_gone: Rc<Cell<bool>>,
    /// The functions that start with this have that address instead of their own.
    replaced: (&'static str, *const c_void),
}

impl Native for Faulty {
    fn make_current(&self) -> Result<(), Error> {
        if self.is_gone.get() { Err(Error::Lost) } else { self.real.0.native.make_current() }
    }

    fn release(&self) {
        self.real.0.native.release();
    }

    fn get_proc_address(&self, name: &CStr) -> *const c_void {
        match self.replaced {
            (start, address) if name.to_bytes().starts_with(start.as_bytes()) => address,
            _ => self.real.0.native.get_proc_address(name),
        }
    }
}

fn real() -> Context {
    Context::offscreen(None, 1, 1).unwrap_or_else(|error| panic!("{error}"))
}

fn faulty(replaced: (&'static str, *const c_void)) -> (Context, Rc<Cell<bool>>) {
    let is_gone = Rc::<Cell<bool>>::default();
    let native = Faulty { real: real(), is_gone: Rc::clone(&is_gone), replaced };
    (Context::new(native, Api::Compatibility).unwrap(), is_gone)
}

#[test]
fn small_numbers_and_minus_one_are_not_addresses() {
    for failure in [1, 2, 3, usize::MAX] {
        let (context, _) = faulty(("glNothing", without_provenance(failure)));
        assert!(context.get_proc_address(c"glNothing").is_null(), "{failure}");
    }
}

#[test]
#[cfg(windows)]
fn functions_of_gl_1_1_are_found_when_wgl_fails_with_a_number() {
    let (context, _) = faulty(("glFinish", without_provenance(1)));
    assert_eq!(context.get_proc_address(c"glFinish"), real().get_proc_address(c"glFinish"));
}

#[test]
#[cfg(not(target_vendor = "apple"))]
fn reset_that_is_reported_once_stays_an_error() {
    thread_local!(static STATUS: Cell<u32> = const { Cell::new(glow::NO_ERROR) });
    extern "system" fn status() -> u32 {
        STATUS.take()
    }
    let (context, _) = faulty(("glGetGraphicsResetStatus", status as *const c_void));
    let device = context.device().unwrap();
    assert_eq!((device.check(), context.present()), (Ok(()), Ok(())));
    STATUS.set(glow::GUILTY_CONTEXT_RESET);
    assert_eq!(device.check(), Err(backend::Error::ContextLost));
    assert_eq!(context.present(), Err(Error::Lost));
    assert_eq!(context.device().err(), Some(backend::Error::ContextLost));
}

#[test]
fn context_that_cannot_be_made_current_is_lost_to_a_card_too() {
    let (context, is_gone) = faulty(("glNothing", std::ptr::null()));
    let device = context.device_within(&backend::Card::Gdi.caps()).unwrap();
    let _other = real();
    is_gone.set(true);
    assert_eq!(device.check(), Err(backend::Error::ContextLost));
}

#[test]
fn kind_that_was_not_asked_for_is_refused() {
    let core = |_| Context::offscreen(Some(Api::Core), 1, 1);
    let error = kind::first_kind(Some(Api::Compatibility), core).unwrap_err();
    assert!(error.to_string().contains("no compatibility context (it gave a core one"), "{error}");
    assert_eq!(kind::first_kind(None, core).unwrap().0.api, Api::Core);
}

#[test]
fn search_goes_on_after_any_failure_and_reports_the_driver_that_started() {
    let absent = |cause: &str| Err(Error::NoDriver(cause.into()));
    let broken = |cause: &str| Err(Error::surface(cause));
    assert_eq!(first_that_works([absent("a"), broken("b"), Ok(3), Ok(4)].into_iter()), Ok(3));
    assert_eq!(first_that_works([absent("a"), broken("b"), broken("c")].into_iter()), broken("b"));
    assert_eq!(first_that_works([absent("a"), absent("b")].into_iter()), absent("a, and b"));
}
