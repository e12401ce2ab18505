//! Shadow maps for every kind of light, side by side in one texture.
//!
//! A map is drawn again only when its light or the model has moved. As with baked shadows, light passes
//! through glass, through what glows, and through the holes of a cut-out.

use glam::{Mat3, Mat4, UVec2, Vec3, Vec4};

use super::set::Contents;
use super::state::FrameState;
use super::view::Extent;
use crate::backend::{Bindings, Canvas, Device, Error, Frame, Mesh, Program, Rect, Texture, Value};
use crate::pipeline::{Face, Format, Image, Raster, Sampling};
use crate::prepare::glows;
use crate::scene::{Alpha, Bounds, Light, LightKind, Material};
use crate::style::shared::sampling;

/// The atlas's longest side, and that of a single map and of a cube's face.
const ATLAS_SIDE: u32 = 4096;
const MAP_SIDE: u32 = 2048;
const CUBE_SIDE: u32 = 768;
/// The share of a cube's face that lies within 45 degrees. The rest is for the filter to reach into.
const CUBE_INNER: f32 = 0.96;
/// Past this tangent of half its angle, a light gets a cube.
const WIDEST_CONE: f32 = 1.8;
/// What is nearer to a light than this share of the scene's diagonal does not hide it.
const NEAR: f32 = 5e-4;

/// How a light sees the scene.
#[derive(Clone, Copy, PartialEq)]
struct LightView {
    /// `u_shadow_matrix` of lights.glsl.
    matrix: Mat4,
    projection: Projection,
    /// Half the map's width: in the scene's units if parallel, else as a tangent.
    spread: f32,
}

#[derive(Clone, Copy, PartialEq)]
enum Projection {
    Parallel,
    Cone,
    Cube,
}

impl LightView {
    fn new(kind: LightKind, bounds: Bounds) -> Self {
        let looking = |along: Vec3| {
            let along = along.normalize_or(Vec3::Z);
            let (x, y) = along.any_orthonormal_pair();
            Mat4::from_mat3(Mat3::from_cols(x, y, along).transpose())
        };
        let radius = (0.5 * bounds.diagonal()).max(1e-18);
        let (position, cone) = match kind {
            LightKind::Directional { toward } => {
                let turn = looking(toward);
                let seen: Bounds = bounds
                    .corners()
                    .map(|corner| turn.transform_point3(corner))
                    .into_iter()
                    .collect();
                let spread = 0.5 * (seen.max - seen.min).truncate().max_element() + 0.02 * radius;
                let scale = Vec3::new(spread, spread, 2.2 * radius).recip();
                let matrix = Mat4::from_translation(0.5 * Vec3::Z)
                    * Mat4::from_scale(scale)
                    * Mat4::from_translation(-seen.center())
                    * turn;
                return Self { matrix, projection: Projection::Parallel, spread };
            }
            LightKind::Point { position } => (position, None),
            LightKind::Spot { position, direction, angle } => {
                (position, Some((direction, angle.clamp(0.01, 89.0).to_radians().tan())))
            }
        };
        // From outside, the cone that holds the scene may be narrower than the light's own.
        let (toward, distance) = (bounds.center() - position).normalize_and_length();
        let whole = (distance > radius).then(|| (toward, (radius / distance).asin().tan()));
        let cone = [cone, whole].into_iter().flatten().min_by(|a, b| a.1.total_cmp(&b.1));
        let (projection, turn, spread) = match cone.filter(|cone| cone.1 < WIDEST_CONE) {
            Some((along, tangent)) => (Projection::Cone, looking(along), tangent / CUBE_INNER),
            None => (Projection::Cube, Mat4::IDENTITY, CUBE_INNER.recip()),
        };
        let near = (2.0 * NEAR * radius).max(0.25 * (distance - radius));
        let zoom = if projection == Projection::Cone { spread.recip() } else { 1.0 };
        let scale = Mat4::from_scale(Vec3::new(zoom, zoom, 1.0) / near);
        Self { matrix: scale * turn * Mat4::from_translation(-position), projection, spread }
    }

    /// The column and row of each of its faces, with the matrix to that face's clip space.
    fn faces(self) -> impl Iterator<Item = (UVec2, Mat4)> {
        (0..if self.projection == Projection::Cube { 6 } else { 1 }).map(move |face: u32| {
            let [x, y, z, w] = Vec4::AXES;
            let rows = match self.projection {
                Projection::Parallel => [x, y, w - 2.0 * z, w],
                Projection::Cone => [x, y, z - 2.0 * w, z],
                Projection::Cube => {
                    let axis = |step: u32| Vec4::AXES[((face + step) % 3) as usize];
                    let depth = if face < 3 { axis(0) } else { -axis(0) };
                    [CUBE_INNER * axis(1), CUBE_INNER * axis(2), depth - 2.0 * w, depth]
                }
            };
            let clip = Mat4::from_cols(rows[0], rows[1], rows[2], rows[3]).transpose();
            (UVec2::new(face % 3, face / 3), clip * self.matrix)
        })
    }
}

/// One light's map, and its place in the atlas.
#[derive(Clone, Copy, PartialEq)]
struct ShadowMap {
    view: LightView,
    corner: UVec2,
    side: u32,
}

/// Lays the maps out in rows, as large as will fit. Returns the atlas's size too.
fn pack(views: &[LightView], room: u32) -> (Vec<ShadowMap>, UVec2) {
    let mut order: Vec<usize> = (0..views.len()).collect();
    order.sort_by_key(|&index| views[index].projection == Projection::Cube);
    let mut maps: Vec<ShadowMap> =
        views.iter().map(|&view| ShadowMap { view, corner: UVec2::ZERO, side: 0 }).collect();
    let mut face = CUBE_SIDE;
    loop {
        let (mut next, mut used) = (UVec2::ZERO, UVec2::ZERO);
        for &index in &order {
            let map = &mut maps[index];
            let cube = map.view.projection == Projection::Cube;
            map.side = if cube { face } else { (4 * face).min(MAP_SIDE) };
            let size = map.side * if cube { UVec2::new(3, 2) } else { UVec2::ONE };
            if next.x + size.x > room {
                next = UVec2::new(0, used.y);
            }
            map.corner = next;
            used = used.max(next + size);
            next.x += size.x;
        }
        if used.max_element() <= room || face == 1 {
            return (maps, used);
        }
        face = face * 15 / 16;
    }
}

/// A surface that casts shadows.
struct Caster {
    chunks: Vec<(Bounds, Mesh)>,
    /// A cut-out's alpha, and the least that is solid.
    mask: Option<(Texture, f32)>,
    /// Whether light passes through the backs of its faces.
    is_cutaway: bool,
}

impl Caster {
    fn all(device: &Device, set: &Contents, materials: &[Material]) -> Result<Vec<Self>, Error> {
        let mut casters = Vec::new();
        for (surface, chunks) in set.prepared.surfaces.iter().zip(&set.chunks) {
            let (material, source) = (&materials[surface.part], &surface.mesh);
            if material.solid_alpha() == Alpha::Blend || glows(material) {
                continue;
            }
            let mask = match (material.solid_alpha(), &material.texture, source.uvs()) {
                (Alpha::CutOut(cutoff), Some(texture), Some(_))
                    if let Some(image) = mask(texture) =>
                {
                    Some((device.texture(&image)?, cutoff / material.opacity.max(1e-3)))
                }
                _ => None,
            };
            let meshes = chunks.iter().map(|chunk| {
                let mut mesh = chunk.mesh(source.positions());
                if let Some(uvs) = source.uvs().filter(|_| mask.is_some()) {
                    mesh.set_coords(0, &chunk.gather(uvs));
                }
                (chunk.bounds, mesh)
            });
            let is_cutaway = set.prepared.cutaways[surface.part];
            casters.push(Self { chunks: meshes.collect(), mask, is_cutaway });
        }
        Ok(casters)
    }
}

fn mask(texture: &crate::scene::Texture) -> Option<Image> {
    let alphas: Vec<u8> = texture.image.rows().rev().flatten().map(|texel| texel[3]).collect();
    let image = Image::new(Format::Alpha, texture.image.width(), texture.image.height(), alphas);
    Some(image.ok()?.with_sampling(Sampling { mipmap: None, ..sampling(texture) }))
}

/// The casters, with the program for solid ones and that for cut-outs.
struct CasterPass {
    casters: Vec<Caster>,
    programs: [Program; 2],
}

impl CasterPass {
    fn new(device: &Device, set: &Contents, materials: &[Material]) -> Result<Self, Error> {
        let program = |defines: &str| {
            let [vertex, fragment] =
                [include_str!("shadows.vert.glsl"), include_str!("shadows.glsl")];
            device.program(&[defines, vertex].concat(), &[defines, fragment].concat())
        };
        let programs = [program("")?, program("#define CUT_OUT\n")?];
        Ok(Self { casters: Caster::all(device, set, materials)?, programs })
    }

    fn draw(&mut self, frame: &mut Frame, map: &ShadowMap, model: Mat4) -> Result<(), Error> {
        for (cell, clip) in map.view.faces() {
            let corner = (map.corner + map.side * cell).as_ivec2();
            let rect = Rect { x: corner.x, y: corner.y, ..Rect::sized(map.side, map.side) };
            frame.set_viewport(rect);
            frame.set_scissor(Some(rect));
            frame.clear(Vec4::ZERO);
            // A projection of the usual hand has a negative determinant.
            let is_mirrored = (clip * model).as_dmat4().determinant() > 0.0;
            let back = if is_mirrored { Face::Front } else { Face::Back };
            for Caster { chunks, mask, is_cutaway } in &self.casters {
                let raster = Raster { cull: is_cutaway.then_some(back), ..Raster::default() };
                let program = &mut self.programs[usize::from(mask.is_some())];
                let mut bindings = Bindings::new(model, clip);
                if let Some((texture, cutoff)) = mask {
                    program.set("u_cutoff", Value::Float(*cutoff));
                    bindings = bindings.texture(0, texture);
                }
                for (_, mesh) in
                    chunks.iter().filter(|(bounds, _)| Extent::of(*bounds, clip * model).is_some())
                {
                    frame.run(program, &raster, mesh, &bindings)?;
                }
            }
        }
        Ok(())
    }
}

/// Makes nothing on the device until a light casts a shadow.
#[derive(Default)]
pub(super) struct ShadowMaps {
    /// For each part.
    materials: Vec<Material>,
    pass: Option<CasterPass>,
    atlas: Option<Canvas>,
    /// What the atlas holds, and where the model stood.
    maps: Vec<ShadowMap>,
    model: Mat4,
}

impl ShadowMaps {
    pub(super) fn new(materials: Vec<Material>) -> Self {
        Self { materials, ..Self::default() }
    }

    pub(super) fn atlas(&self) -> Option<&Texture> {
        self.atlas.as_ref().map(Canvas::texture)
    }

    /// Draws the maps of `lights` that are out of date.
    pub(super) fn update(
        &mut self,
        frame: &mut Frame,
        state: &FrameState,
        lights: &[Light],
    ) -> Result<(), Error> {
        let mut drawn = std::mem::take(&mut self.maps);
        if lights.is_empty() {
            return Ok(());
        }
        let (device, model) = (frame.device(), state.model_to_lights());
        let corners = state.set.bounds.corners().map(|corner| model.transform_point3(corner));
        let bounds: Bounds = corners.into_iter().collect();
        let views = Vec::from_iter(lights.iter().map(|light| LightView::new(light.kind, bounds)));
        let (maps, size) = pack(&views, ATLAS_SIDE.min(device.caps().max_texture_size()));

        let pass = match &mut self.pass {
            Some(pass) => pass,
            none => none.insert(CasterPass::new(device, state.set, &self.materials)?),
        };
        let fits =
            self.atlas.as_ref().is_some_and(|atlas| atlas.rect() == Rect::sized(size.x, size.y));
        let atlas = match &mut self.atlas {
            Some(atlas) if fits => atlas,
            other => other.insert(device.canvas(size.x, size.y, Sampling::NEAREST)?),
        };
        if !fits || model != self.model {
            drawn.clear();
        }
        if maps != drawn {
            frame.draw_into(atlas, |frame| {
                let mut stale = maps.iter().filter(|map| !drawn.contains(map));
                stale.try_for_each(|map| pass.draw(frame, map, model))
            })?;
        }
        (self.maps, self.model) = (maps, model);
        Ok(())
    }

    /// Tells a program where the maps are.
    pub(super) fn set_uniforms(&self, program: &mut Program) {
        let Some(atlas) = &self.atlas else { return };
        let size = Vec4::new(atlas.rect().width as f32, atlas.rect().height as f32, 1.0, 1.0);
        program.set("u_atlas", Value::Vec4(size.recip()));
        for (index, &ShadowMap { view, corner, side }) in self.maps.iter().enumerate() {
            let within = if view.projection == Projection::Cube { CUBE_INNER } else { 0.0 };
            let tile = corner.extend(side).as_vec3().extend(within);
            program.set(&format!("u_shadow_matrix[{index}]"), Value::Mat4(view.matrix));
            program.set(&format!("u_tile[{index}]"), Value::Vec4(tile));
            program.set(
                &format!("u_texel_size[{index}]"),
                Value::Float(2.0 * view.spread / side as f32),
            );
        }
    }
}
