//! The part of the web page that is Rust: a scene with its camera, and what draws it in WebGL.
//!
//! page/engine.js is the only caller. Input, timing and layout are left to JavaScript.

#[path = "../../../src/bin/inkstage/view/navigator.rs"]
mod navigator;
mod painter;
mod scene;
mod tour;

use inkstage::style::Style;
use wasm_bindgen::prelude::*;

/// Makes a panic throw its message, which would otherwise be lost.
#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
}

/// The name of every style.
#[wasm_bindgen(js_name = styleNames)]
pub fn style_names() -> Vec<String> {
    Style::ALL.iter().map(|style| style.name().into()).collect()
}

/// One line on what a style looks like.
#[wasm_bindgen(js_name = styleSummary)]
pub fn style_summary(name: &str) -> Result<String, JsError> {
    Ok(name.parse::<Style>()?.summary().into())
}
