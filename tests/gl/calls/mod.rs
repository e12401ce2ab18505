//! Checks the GL calls themselves. Mesa runs calls that it does not advertise, so a right picture
//! under a card's limits proves nothing about the card.
//!
//! ```ignore
//! let (watch, mut device) = calls::limited(Card::Tnt2, 64);
//! // draw anything
//! watch.assert_legal();
//! ```

pub mod registry;
pub mod rules;
pub mod spy;

use inkstage::backend::{Api, Caps, Card, Device};
use inkstage::context::Context;

use rules::Rules;
use spy::Call;

/// Holds this thread's GL calls to a card. It owns the device's context, so it must outlive the
/// device, as it does when the two are bound in one `let`. Make no other context meanwhile.
pub struct Watch {
    card: Card,
    _context: Context,
}

/// A device that `--card` would make: limited to the card, on a driver that offers much more.
///
/// The queries by which it learns what that driver is follow the driver's version, and are left out.
pub fn limited(card: Card, side: u32) -> (Watch, Device) {
    spy::pose(None);
    let made = watched(card, side, Some(&card.caps()));
    spy::forget(asks_what_the_driver_is);
    made
}

/// A device with no limit, on a driver that describes itself as the card. Every call counts.
pub fn posing(card: Card, side: u32) -> (Watch, Device) {
    spy::pose(Some(Rules::of(card).pose()));
    let made = watched(card, side, None);
    spy::pose(None);
    made
}

/// A device that knows nothing of the card that it is held to.
pub fn unlimited(card: Card, side: u32) -> (Watch, Device) {
    spy::pose(None);
    watched(card, side, None)
}

fn watched(card: Card, side: u32, limit: Option<&Caps>) -> (Watch, Device) {
    let context = Context::offscreen(Some(Api::Compatibility), side, side);
    let context = context.unwrap_or_else(|error| panic!("{error}"));
    let device = device(&context, limit);
    (Watch { card, _context: context }, device)
}

/// A device whose calls [`spy::take_calls`] gives. The context must stay current while it lives.
pub fn device(context: &Context, limit: Option<&Caps>) -> Device {
    context.make_current().unwrap();
    spy::take_calls();
    let loader = |name: &_| spy::load(context, name);
    // SAFETY: the loader is the context's, which the caller keeps current.
    let device = unsafe {
        match limit {
            Some(limit) => Device::from_loader_within(loader, limit),
            None => Device::from_loader(loader),
        }
    };
    device.unwrap()
}

/// Whether this is one of the queries that glow and a device start with on a modern driver.
pub fn asks_what_the_driver_is(call: &Call) -> bool {
    let queries = [
        "GL_NUM_EXTENSIONS",
        "GL_MAX_LABEL_LENGTH",
        "GL_CONTEXT_FLAGS",
        "GL_CONTEXT_PROFILE_MASK",
        "GL_MAX_TEXTURE_UNITS",
    ];
    call.name == "glGetStringi"
        || call.name == "glGetIntegerv" && queries.map(registry::value).contains(&call.arg(0))
}

impl Watch {
    /// Each call since the last check that goes past the card, with the reason.
    pub fn violations(&self) -> Vec<String> {
        let calls = spy::take_calls();
        assert!(calls.iter().any(|call| call.name.starts_with("glDraw")), "nothing was drawn");
        Rules::of(self.card).violations(&calls)
    }

    /// Fails unless something was drawn since the last check, and all within the card.
    #[track_caller]
    pub fn assert_legal(&self) {
        let violations = self.violations();
        assert!(violations.is_empty(), "past the {}:\n{}", self.card, violations.join("\n"));
    }
}
