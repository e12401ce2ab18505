//! The flags of `inkstage run`, which arrive as environment variables.

use std::sync::LazyLock;

use inkstage::backend::{Api, Backend, Card};

use crate::report;

pub struct Settings {
    /// The kinds of real context to try, in order.
    pub kinds: Vec<Api>,
    pub backend: Backend,
    pub card: Option<Card>,
    pub explains: bool,
    /// Whether contexts that cannot be emulated are refused, and not passed on.
    pub only_gl_1: bool,
}

pub static SETTINGS: LazyLock<Settings> = LazyLock::new(|| {
    let kinds = [("compat", Api::Compatibility), ("core", Api::Core), ("es", Api::Es)];
    let backends = [("combiner", Backend::Combiner), ("glsl", Backend::Glsl)];
    let is_set = |variable| chosen(variable, [("0", false), ("1", true)]).unwrap_or(false);
    Settings {
        kinds: chosen("INKSTAGE_GL", kinds).map_or(kinds.map(|it| it.1).into(), |api| vec![api]),
        backend: chosen("INKSTAGE_BACKEND", backends).unwrap_or_default(),
        card: chosen("INKSTAGE_CARD", Card::ALL.iter().map(|&card| (card.name(), card))),
        explains: is_set("INKSTAGE_EXPLAIN"),
        only_gl_1: is_set("INKSTAGE_ONLY_GL1"),
    }
});

fn chosen<T>(variable: &str, values: impl IntoIterator<Item = (&'static str, T)>) -> Option<T> {
    let given = std::env::var(variable).ok().filter(|it| !it.is_empty() && it != "auto")?;
    let found = values.into_iter().find(|(name, _)| *name == given);
    if found.is_none() {
        report::once(format_args!("warning: {variable} cannot be `{given}`, so it is ignored"));
    }
    found.map(|(_, value)| value)
}
