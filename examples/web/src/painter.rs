//! Draws a scene in a WebGL context. It holds all that is lost with the context.

use inkstage::backend::{Device, Rect};
use inkstage::glam::Vec3;
use inkstage::render::{Renderer, Set};
use inkstage::scene::Scene;
use inkstage::style::{self, Choices, Style};
use wasm_bindgen::prelude::*;
use web_sys::{WebGl2RenderingContext, WebGlRenderingContext};

use crate::scene::LoadedScene;

/// How many renderers are kept, so that going back to a style is instant. Each has its own meshes.
const KEPT: usize = 4;
/// The widest line that a style accepts, in pixels.
const WIDEST_OUTLINE: f32 = 256.0;

#[wasm_bindgen]
pub struct Painter {
    device: Device,
    set: Set,
    /// Each with what it was made for, the last used last.
    renderers: Vec<(Choices, Renderer)>,
}

#[wasm_bindgen]
impl Painter {
    /// `context` is a WebGL 1 or 2 context with depth and a stencil, which nothing else draws in.
    #[wasm_bindgen(constructor)]
    pub fn new(context: JsValue, scene: &LoadedScene) -> Result<Painter, JsError> {
        let gl = match context.dyn_into::<WebGl2RenderingContext>() {
            Ok(context) => glow::Context::from_webgl2_context(context),
            Err(context) => glow::Context::from_webgl1_context(
                context.unchecked_into::<WebGlRenderingContext>(),
            ),
        };
        // SAFETY: a WebGL context is always current, and this device is its only user.
        let mut device = unsafe { Device::from_glow(gl) }?;
        device.lend_stencil(true);
        Ok(Self { device, set: scene.set.clone(), renderers: Vec::new() })
    }

    /// Whether `style` can be drawn at `scale` without the slow work of making its renderer.
    #[wasm_bindgen(js_name = isPrepared)]
    pub fn is_prepared(&self, style: &str, scale: f32) -> Result<bool, JsError> {
        let choices = choices(self.set.scene(), style.parse()?, scale)?;
        Ok(self.renderers.iter().any(|(known, _)| *known == choices))
    }

    /// Makes ready to [draw](Self::draw) in `style`, with strokes and lines `scale` times their size.
    pub fn prepare(&mut self, style: &str, scale: f32) -> Result<(), JsError> {
        let choices = choices(self.set.scene(), style.parse()?, scale)?;
        let renderer = match self.renderers.iter().position(|(known, _)| *known == choices) {
            Some(index) => self.renderers.remove(index).1,
            None => Renderer::new(&self.device, &self.set, &choices)?,
        };
        if self.renderers.len() == KEPT {
            self.renderers.remove(0);
        }
        self.renderers.push((choices, renderer));
        Ok(())
    }

    /// Draws the columns from `left` up to `right` of a picture, in the style that was prepared last.
    pub fn draw(
        &mut self,
        scene: &LoadedScene,
        widening: f32,
        width: u32,
        height: u32,
        left: u32,
        right: u32,
    ) -> Result<(), JsError> {
        let (_, renderer) =
            self.renderers.last_mut().ok_or_else(|| JsError::new("no style has been prepared"))?;
        let columns = Rect { x: left as i32, y: 0, width: right.saturating_sub(left), height };
        let mut frame = self.device.frame();
        frame.set_viewport(Rect::sized(width, height));
        frame.set_scissor(Some(columns));
        frame.clear(renderer.background().unwrap_or(Vec3::ONE).extend(1.0));
        Ok(renderer.draw(&mut frame, &scene.view(widening))?)
    }
}

/// `style`, with what it measures in pixels multiplied by `scale`.
fn choices(scene: &Scene, style: Style, scale: f32) -> Result<Choices, style::Error> {
    let mut choices = Choices::default();
    // A level's own style leaves its materials theirs.
    if style != choices.style_of(scene)? {
        choices = choices.style(style);
    }
    if scale == 1.0 {
        return Ok(choices);
    }
    let outline = choices.outline_of(scene)?;
    if outline > 0.0 {
        choices = choices.outline((outline * scale).min(WIDEST_OUTLINE));
    }
    if let Some((spacing, range)) = choices.number_of(scene, "spacing") {
        choices = choices.set("spacing", (spacing * scale).clamp(*range.start(), *range.end()));
    }
    Ok(choices)
}
