//! The values of a vertex, and many vertices as one array for each value.

use glam::{Vec3, Vec4};

use super::assembly::Mode;
use crate::backend::Mesh;
use crate::pipeline::{FogSource, MAX_UNITS, Pipeline};

/// A value of a vertex other than its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Attribute {
    Color,
    Normal,
    Secondary,
    Fog,
    Edge,
    Coords(u8),
}

impl Attribute {
    pub(super) const COUNT: usize = 5 + MAX_UNITS;

    /// In the order of [`Attribute::index`].
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let named = [Self::Color, Self::Normal, Self::Secondary, Self::Fog, Self::Edge];
        named.into_iter().chain((0..MAX_UNITS as u8).map(Self::Coords))
    }

    pub(super) fn index(self) -> usize {
        match self {
            Self::Color => 0,
            Self::Normal => 1,
            Self::Secondary => 2,
            Self::Fog => 3,
            Self::Edge => 4,
            Self::Coords(unit) => 5 + usize::from(unit),
        }
    }
}

/// A set of attributes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Layout(u16);

impl Layout {
    /// Those that a draw with `pipeline` reads.
    pub(super) fn read_by(pipeline: &Pipeline) -> Self {
        let tracks = pipeline.lighting.as_ref().is_none_or(|it| it.color_material.is_some());
        let named = [
            (Attribute::Color, tracks),
            (Attribute::Normal, pipeline.reads_normals()),
            (Attribute::Secondary, pipeline.adds_secondary()),
            (Attribute::Fog, pipeline.fog.is_some_and(|fog| fog.source == FogSource::Coordinate)),
        ];
        let sets = pipeline.cascade.stages().iter().map(|it| Attribute::Coords(it.coords.set));
        named.into_iter().filter(|it| it.1).map(|it| it.0).chain(sets).fold(Self(0), Self::with)
    }

    pub(super) fn with(self, attribute: Attribute) -> Self {
        Self(self.0 | 1 << attribute.index())
    }

    pub(super) fn has(self, attribute: Attribute) -> bool {
        self.0 >> attribute.index() & 1 != 0
    }

    pub(super) fn attributes(self) -> impl Iterator<Item = Attribute> {
        Attribute::all().filter(move |&attribute| self.has(attribute))
    }

    /// The units whose coordinates it has.
    pub(super) fn units(self) -> impl Iterator<Item = usize> {
        let mut left = self.0 >> Attribute::Coords(0).index();
        std::iter::from_fn(move || {
            let unit = (left != 0).then(|| left.trailing_zeros() as usize);
            left &= left.wrapping_sub(1);
            unit
        })
    }
}

/// A vertex with all its values.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub(super) position: Vec4,
    pub(super) color: Vec4,
    pub(super) coords: [Vec4; MAX_UNITS],
    pub(super) normal: Vec3,
    pub(super) secondary: Vec3,
    pub(super) fog: f32,
    /// Whether the edge that starts here is on the polygon's boundary.
    pub(super) edge: bool,
}

impl Default for Corner {
    /// GL's initial values, which are also those of a mesh that lacks an array.
    fn default() -> Self {
        Self {
            position: Vec4::W,
            color: Vec4::ONE,
            coords: [Vec4::W; MAX_UNITS],
            normal: Vec3::Z,
            secondary: Vec3::ZERO,
            fog: 0.0,
            edge: true,
        }
    }
}

impl Corner {
    pub(super) fn get(&self, attribute: Attribute) -> Vec4 {
        match attribute {
            Attribute::Color => self.color,
            Attribute::Normal => self.normal.extend(1.0),
            Attribute::Secondary => self.secondary.extend(1.0),
            Attribute::Fog => Vec4::W.with_x(self.fog),
            Attribute::Edge => Vec4::W.with_x(self.edge.into()),
            Attribute::Coords(unit) => self.coords[usize::from(unit)],
        }
    }

    #[inline]
    pub(super) fn set(&mut self, attribute: Attribute, value: Vec4) {
        match attribute {
            Attribute::Color => self.color = value,
            Attribute::Normal => self.normal = value.truncate(),
            Attribute::Secondary => self.secondary = value.truncate(),
            Attribute::Fog => self.fog = value.x,
            Attribute::Edge => self.edge = value.x != 0.0,
            Attribute::Coords(unit) => self.coords[usize::from(unit)] = value,
        }
    }
}

/// Vertices that all have the attributes of one layout, joined into one kind of primitive.
#[derive(Default)]
pub(super) struct Vertices {
    pub(super) layout: Layout,
    pub(super) positions: Vec<Vec4>,
    pub(super) colors: Vec<Vec4>,
    pub(super) normals: Vec<Vec3>,
    pub(super) secondary: Vec<Vec3>,
    pub(super) fog: Vec<f32>,
    pub(super) coords: [Vec<Vec4>; MAX_UNITS],
    pub(super) indices: Vec<u32>,
}

impl Vertices {
    pub(super) fn new(layout: Layout) -> Self {
        Self { layout, ..Self::default() }
    }

    /// Adds `corners`, joined in order.
    pub(super) fn add(&mut self, mode: Mode, corners: &[Corner]) {
        self.join(mode, corners.len(), |at| at);
        let (layout, corners) = (self.layout, corners.iter());
        self.positions.extend(corners.clone().map(|it| it.position));
        if layout.has(Attribute::Color) {
            self.colors.extend(corners.clone().map(|it| it.color));
        }
        if layout.has(Attribute::Normal) {
            self.normals.extend(corners.clone().map(|it| it.normal));
        }
        if layout.has(Attribute::Secondary) {
            self.secondary.extend(corners.clone().map(|it| it.secondary));
        }
        if layout.has(Attribute::Fog) {
            self.fog.extend(corners.clone().map(|it| it.fog));
        }
        for unit in layout.units() {
            self.coords[unit].extend(corners.clone().map(|it| it.coords[unit]));
        }
    }

    /// Joins the vertices that are added next as a run of `count`, with `index(at)` at `at`.
    #[inline]
    pub(super) fn join(&mut self, mode: Mode, count: usize, index: impl Fn(usize) -> usize) {
        let (first, indices) = (self.positions.len(), &mut self.indices);
        mode.assemble(count, |primitive| {
            indices.extend(primitive.iter().map(|&at| (first + index(at)) as u32));
        });
    }

    pub(super) fn copy_to(&self, mesh: &mut Mesh) {
        mesh.set_positions(&self.positions);
        mesh.set_colors(&self.colors);
        mesh.set_normals(&self.normals);
        mesh.set_secondary_colors(&self.secondary);
        mesh.set_fog_coords(&self.fog);
        self.layout
            .units()
            .for_each(|unit| mesh.set_likely_affine_coords(unit, &self.coords[unit]));
        mesh.set_indices(&self.indices);
    }

    pub(super) fn clear(&mut self) {
        self.positions.clear();
        self.colors.clear();
        self.normals.clear();
        self.secondary.clear();
        self.fog.clear();
        self.coords.iter_mut().for_each(Vec::clear);
        self.indices.clear();
    }
}
