//! Which of a driver's framebuffer configurations to take.

use std::cmp::Reverse;

use glutin::config::{self, Config, ConfigTemplateBuilder};
use glutin::prelude::*;

use crate::backend::Api;

/// What to ask for, the best first. It is not enough to ask for little and choose among the answers:
/// CGL, and WGL without extensions, answer with the one configuration that is nearest.
pub(super) fn templates(api: Api, alpha_bits: u8) -> [ConfigTemplateBuilder; 2] {
    let renderable = if api == Api::Es { config::Api::GLES2 } else { config::Api::OPENGL };
    [(24, 8), (16, 0)].map(|(depth, stencil)| {
        (ConfigTemplateBuilder::new().with_api(renderable).with_alpha_size(alpha_bits))
            .with_depth_size(depth)
            .with_stencil_size(stencil)
    })
}

/// The best of `configs` for about this many samples a pixel.
pub(super) fn best(configs: impl Iterator<Item = Config>, samples: u32) -> Option<Config> {
    // Drivers list their best first, and of equals `min_by_key` takes the first.
    configs.min_by_key(|config| Reverse(merit(config, samples)))
}

/// Prefers a driver for the GPU, 8 bits a channel, 24 of depth, a stencil, and the most samples up to
/// `samples`, or else the fewest.
fn merit(config: &Config, samples: u32) -> impl Ord + use<> {
    let own = u32::from(config.num_samples()).max(1);
    let eight = config::ColorBufferType::Rgb { r_size: 8, g_size: 8, b_size: 8 };
    (
        config.hardware_accelerated(),
        config.color_buffer_type() == Some(eight) && !config.float_pixels(),
        // ES encodes all that is drawn to a buffer that can be sRGB, and cannot be told not to.
        !config.srgb_capable(),
        ((own > 1) == (samples > 1), own <= samples, Reverse(own.abs_diff(samples))),
        (config.depth_size() >= 24, config.depth_size() == 24),
        // A see-through window would show the desktop wherever alpha is not 1.
        config.supports_transparency() != Some(true),
        config.stencil_size() == 8,
    )
}
