//! Turns a list's runs of primitives into meshes.

use std::rc::Rc;

use glam::Vec2;

use super::Op;
use crate::backend::{Mesh, Primitive};
use crate::legacy::Legacy;
use crate::legacy::assembly::Mode;
use crate::legacy::vertices::{Attribute, Corner, Layout, Vertices};

/// Fewer vertices than this are cheaper to stream, where they can also join their neighbours' draw.
const LEAST_VERTICES: usize = 48;

/// The values that a list has given since the last call that might have changed them.
#[derive(Clone, Copy, Default)]
struct Known {
    given: Layout,
    values: Corner,
}

/// Whole primitives of one kind, whose vertices all have the same attributes from the list.
pub(in crate::legacy) struct Compiled {
    /// How many ops it stands in for.
    pub(super) ops: usize,
    mesh: Rc<Mesh>,
    /// The attributes of the mesh. The others are the current ones when the list is called.
    layout: Layout,
    /// The current values that the ops leave.
    after: Known,
}

/// A [`Compiled`] in the making.
struct Run {
    ops: std::ops::Range<usize>,
    primitive: Primitive,
    vertices: Vertices,
    after: Known,
}

impl Run {
    fn finish(self) -> Option<(usize, Compiled)> {
        let Self { ops, primitive, vertices, after } = self;
        (vertices.positions.len() >= LEAST_VERTICES).then(|| {
            let mut mesh = Mesh::new(primitive, &[Vec2::ZERO; 0]);
            vertices.copy_to(&mut mesh);
            (
                ops.start,
                Compiled { ops: ops.len(), mesh: Rc::new(mesh), layout: vertices.layout, after },
            )
        })
    }
}

/// `ops`, with each mesh put before the ops that it stands in for.
pub(super) fn with_meshes(ops: Vec<Op>) -> Vec<Op> {
    let mut meshes = find_meshes(&ops).into_iter().peekable();
    let mut all = Vec::with_capacity(ops.len() + meshes.len());
    for (index, op) in ops.into_iter().enumerate() {
        all.extend(meshes.next_if(|it| it.0 == index).map(|it| Op::Compiled(Box::new(it.1))));
        all.push(op);
    }
    all
}

fn find_meshes(ops: &[Op]) -> Vec<(usize, Compiled)> {
    let (mut meshes, mut run) = (Vec::new(), None::<Run>);
    let (mut known, mut corners) = (Known::default(), Vec::new());
    // Where the primitive began, its mode and its first vertex's attributes, while it can be compiled.
    let mut open: Option<(usize, Mode, Option<Layout>)> = None;
    let mut inside = false;
    // What was known before a call that leaves the current values as they were.
    let mut before = None;
    for (index, op) in ops.iter().enumerate() {
        let is_plain = match *op {
            Op::Value(attribute, value) => {
                known.given = known.given.with(attribute);
                known.values.set(attribute, value);
                true
            }
            Op::Outside(_) => {
                before = (!inside).then_some(known);
                !inside
            }
            Op::Begin(mode) => {
                let is_one_call = index > 0 && matches!(ops[index - 1], Op::Outside(_));
                let mode = Mode::new(mode).ok().filter(|_| !std::mem::replace(&mut inside, true));
                open = mode.map(|mode| (index - usize::from(is_one_call), mode, None));
                corners.clear();
                open.is_some()
            }
            Op::Vertex(position) => {
                corners.push(Corner { position, ..known.values });
                open.as_mut().is_some_and(|open| *open.2.get_or_insert(known.given) == known.given)
            }
            Op::End => {
                inside = false;
                known = before.take().unwrap_or(known);
                open.take().is_some_and(|(start, mode, layout)| {
                    let (primitive, layout) = (mode.primitive(), layout.unwrap_or(known.given));
                    let differs =
                        |run: &mut Run| (run.primitive, run.vertices.layout) != (primitive, layout);
                    meshes.extend(run.take_if(differs).and_then(Run::finish));
                    let run = run.get_or_insert_with(|| Run {
                        ops: start..start,
                        primitive,
                        vertices: Vertices::new(layout),
                        after: known,
                    });
                    run.vertices.add(mode, &corners);
                    (run.ops.end, run.after) = (index + 1, known);
                    true
                })
            }
            Op::Call(_) | Op::Compiled(_) => false,
        };
        if !is_plain {
            meshes.extend(run.take().and_then(Run::finish));
            (open, before, known) = (None, None, Known::default());
        }
    }
    meshes.extend(run.and_then(Run::finish));
    meshes
}

impl Legacy {
    /// Draws the mesh, unless the state is such that its ops must run one by one.
    pub(super) fn draw_compiled(&mut self, compiled: &Compiled) -> bool {
        let primitive = compiled.mesh.primitive();
        if self.pending.mode.is_some()
            || self.needs_software(primitive)
            || self.select_state(primitive).is_err()
        {
            return false;
        }
        let (current, absent) = (&self.state.current, Corner::default());
        let read = self.queue.selection().layout;
        let mut differing = read
            .attributes()
            .filter(|&it| !compiled.layout.has(it) && current.get(it) != absent.get(it));
        // A pipeline can hold a colour in place of the mesh's, and no other value.
        match (differing.next(), differing.next()) {
            (None, _) => {}
            (Some(Attribute::Color), None) => {
                let Ok(mut setup) = self.setup(primitive) else { return false };
                setup.rest.color = Some(self.state.current.color);
                self.select_other(setup, primitive);
            }
            _ => return false,
        }
        self.queue.add_compiled(&compiled.mesh, self.matrices.model_view());
        for attribute in compiled.after.given.attributes() {
            self.set_current(attribute, compiled.after.values.get(attribute));
        }
        true
    }
}
