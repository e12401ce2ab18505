//! Pictures of white shapes in an even light, and ways to measure their ink.

use image::RgbaImage;
use inkstage::backend::{Api, Backend, Device};
use inkstage::glam::{Vec2, Vec3};
use inkstage::render::{Renderer, Set, View};
use inkstage::scene::{Camera, Light, Mesh, Model, Scene, Up};
use inkstage::style::Choices;

use crate::rig;
use crate::shapes::painted;

pub struct Press {
    device: Device,
    renderer: Renderer,
    side: u32,
}

impl Press {
    /// For square pictures of this side.
    pub fn new(
        meshes: impl IntoIterator<Item = Mesh>,
        light: f32,
        choices: &Choices,
        side: u32,
    ) -> Self {
        let mut scene = Scene::new(Model::new(
            meshes.into_iter().map(|mesh| painted(mesh, Vec3::ONE)).collect(),
        ));
        let mut unlit = Light::directional(Vec3::Y);
        unlit.color = Vec3::ZERO;
        (scene.lights, scene.ambient) = (vec![unlit], Some(Vec3::splat(light)));
        let device = rig::device((Api::Compatibility, Backend::Combiner), side);
        Self {
            renderer: Renderer::new(&device, &Set::direct(scene), choices).unwrap(),
            device,
            side,
        }
    }

    pub fn print(&mut self, camera: Camera) -> Plate {
        let view = View::new(camera, Up::Y);
        Plate {
            picture: self.renderer.picture(&mut self.device, &view, self.side, self.side).unwrap(),
            camera,
        }
    }
}

/// A picture. Places are in pixels, with the middle of the top left one at 0.
pub struct Plate {
    picture: RgbaImage,
    camera: Camera,
}

impl Plate {
    /// From 0 for paper to 1, between pixels too.
    pub fn ink(&self, place: Vec2) -> f32 {
        let (corner, share) = (place.floor(), place - place.floor());
        let at = |x: f32, y: f32| {
            let pixel =
                self.picture.get_pixel_checked((corner.x + x) as u32, (corner.y + y) as u32);
            pixel.map_or(0.0, |pixel| 1.0 - f32::from(pixel[1]) / 255.0)
        };
        let row = |y: f32| at(0.0, y) * (1.0 - share.x) + at(1.0, y) * share.x;
        row(0.0) * (1.0 - share.y) + row(1.0) * share.y
    }

    /// The ink in pixels on a segment that reaches this far to either side of a place.
    pub fn ink_across(&self, place: Vec2, reach: Vec2) -> f32 {
        (-40..=40).map(|step| self.ink(place + reach * step as f32 / 40.0)).sum::<f32>()
            * reach.length()
            / 40.0
    }

    /// All but a margin.
    pub fn pixels(&self, margin: u32) -> impl Iterator<Item = Vec2> + use<> {
        let range = margin..self.picture.width() - margin;
        range.clone().flat_map(move |y| range.clone().map(move |x| Vec2::new(x as f32, y as f32)))
    }

    /// Where a point of the scene is.
    pub fn place(&self, point: Vec3) -> Vec2 {
        let forward = (self.camera.target - self.camera.eye).normalize();
        let (right, offset) = (forward.cross(Vec3::Y).normalize(), point - self.camera.eye);
        let aside =
            Vec2::new(offset.dot(right), offset.dot(forward.cross(right))) / offset.dot(forward);
        (aside / (self.camera.fov.to_radians() / 2.0).tan() + 1.0) * self.picture.width() as f32
            / 2.0
            - 0.5
    }

    /// The direction in which the picture changes least near a place: that of the structure tensor, by Scharr's gradient.
    pub fn stroke_direction(&self, place: Vec2) -> Vec2 {
        let slope = |at: Vec2, way: Vec2| -> f32 {
            [(-1.0, 3.0), (0.0, 10.0), (1.0, 3.0)]
                .iter()
                .map(|(aside, weight)| {
                    weight
                        * (self.ink(at + way.perp() * aside + way)
                            - self.ink(at + way.perp() * aside - way))
                })
                .sum()
        };
        let doubled = (0..121).map(|at| {
            let at = place.round() + Vec2::new((at % 11 - 5) as f32, (at / 11 - 5) as f32);
            let gradient = Vec2::new(slope(at, Vec2::X), slope(at, Vec2::Y));
            gradient.rotate(gradient)
        });
        Vec2::from_angle(doubled.sum::<Vec2>().to_angle() / 2.0).perp()
    }
}

/// The value that `share` of them lie below.
pub fn percentile(mut values: Vec<f32>, share: f32) -> f32 {
    values.sort_by(f32::total_cmp);
    values[((values.len() - 1) as f32 * share) as usize]
}
