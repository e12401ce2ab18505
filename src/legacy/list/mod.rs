//! Display lists: section 5.4.
//!
//! A list holds each call as it was made, so an error comes when the list is called. Long runs of
//! plain primitives are also compiled to meshes, which stay on the card.

mod compile;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use glam::Vec4;

use super::error::{Checked, Fault, bad_enum, bad_operation, bad_value, require};
use super::vertices::Attribute;
use super::{Legacy, gl};
use compile::Compiled;

/// How deep lists may call each other.
pub(super) const LIST_NESTING: usize = 64;
/// A list that calls itself twice would make 2^64 calls. It is given up once this many have met the limit.
const MOST_TOO_DEEP: usize = 256;
/// Each name that `gen_lists` gives takes memory.
const MOST_NAMES: i32 = 1 << 20;

pub(super) enum Op {
    Call(Box<dyn Fn(&mut Legacy)>),
    /// What follows, as far as the next `End`, is this one call. It is illegal after a `begin`, and leaves
    /// the current values as they were.
    Outside(&'static str),
    Begin(u32),
    End,
    Vertex(Vec4),
    Value(Attribute, Vec4),
    /// A mesh that can stand in for the ops that follow.
    Compiled(Box<Compiled>),
}

/// A name that is only reserved has no ops.
type List = Option<Rc<[Op]>>;

struct Open {
    name: u32,
    ops: Vec<Op>,
    executes: bool,
}

#[derive(Default)]
pub(super) struct Lists {
    named: Rc<RefCell<BTreeMap<u32, List>>>,
    open: Option<Open>,
    depth: usize,
    /// How many calls have met the nesting limit since the program's own.
    too_deep: usize,
}

impl Lists {
    pub(super) fn share(&self) -> Self {
        Self { named: Rc::clone(&self.named), ..Self::default() }
    }

    /// Adds `op` to the open list, if there is one, and says whether the call is also to run now.
    #[inline]
    pub(super) fn note(&mut self, op: impl FnOnce() -> Op) -> bool {
        self.open.as_mut().is_none_or(|open| {
            open.ops.push(op());
            open.executes
        })
    }

    /// How many ops the open list has.
    pub(super) fn recorded(&self) -> usize {
        self.open.as_ref().map_or(0, |open| open.ops.len())
    }

    /// `LIST_INDEX` and `LIST_MODE`.
    pub(super) fn index_and_mode(&self) -> (u32, u32) {
        let mode = |open: &Open| if open.executes { gl::COMPILE_AND_EXECUTE } else { gl::COMPILE };
        self.open.as_ref().map_or((0, 0), |open| (open.name, mode(open)))
    }
}

/// Reads one name of `call_lists`.
type Decode = fn(&[u8]) -> u32;

/// How many bytes a name of this type takes, and how it is read.
fn name_type(kind: u32) -> Checked<(usize, Decode)> {
    use bytemuck::pod_read_unaligned as read;
    let big_endian: Decode =
        |bytes| bytes.iter().fold(0, |name, &byte| name << 8 | u32::from(byte));
    Ok(match kind {
        gl::BYTE => (1, |bytes| read::<i8>(bytes) as u32),
        gl::UNSIGNED_BYTE => (1, big_endian),
        gl::SHORT => (2, |bytes| read::<i16>(bytes) as u32),
        gl::UNSIGNED_SHORT => (2, |bytes| read::<u16>(bytes).into()),
        gl::INT | gl::UNSIGNED_INT => (4, read::<u32>),
        gl::FLOAT => (4, |bytes| read::<f32>(bytes).floor() as i64 as u32),
        gl::BYTES_2..=gl::BYTES_4 => ((kind - gl::BYTES_2) as usize + 2, big_endian),
        _ => return Err(bad_enum("names cannot be of that type")),
    })
}

/// Display lists.
///
/// ```
/// # use inkstage::legacy::{Legacy, gl};
/// let mut gl = Legacy::new(640, 480);
/// let square = gl.gen_lists(1);
/// gl.new_list(square, gl::COMPILE);
/// gl.rect(0.0, 0.0, 1.0, 1.0);
/// gl.end_list();
/// assert!(gl.batches().is_empty());
///
/// gl.call_list(square);
/// assert_eq!(gl.batches()[0].corners(), 6);
/// ```
impl Legacy {
    /// `glGenLists`: the first of `range` names in a row, or 0.
    pub fn gen_lists(&mut self, range: i32) -> u32 {
        let first = self.outside("gen_lists", |this| {
            require(range >= 0, bad_value("the range is 0 or more"))?;
            require(range <= MOST_NAMES, Fault(gl::OUT_OF_MEMORY, "that is too many lists"))?;
            let (mut named, range) = (this.lists.named.borrow_mut(), range as u32);
            let has_room = |&after: &u32| {
                after
                    .checked_add(range)
                    .is_some_and(|last| named.range(after + 1..=last).next().is_none())
            };
            let mut taken = named.keys().rev().copied().chain([0]);
            let Some(after) = (range > 0).then(|| taken.find(has_room)).flatten() else {
                return Ok(0);
            };
            named.extend((after + 1..=after + range).map(|name| (name, None)));
            Ok(after + 1)
        });
        first.unwrap_or(0)
    }

    /// `glIsList`.
    pub fn is_list(&mut self, name: u32) -> bool {
        self.outside("is_list", |this| Ok(this.lists.named.borrow().contains_key(&name)))
            == Some(true)
    }

    /// `glDeleteLists`.
    pub fn delete_lists(&mut self, first: u32, range: i32) {
        self.outside("delete_lists", |this| {
            require(range >= 0, bad_value("the range is 0 or more"))?;
            let mut named = this.lists.named.borrow_mut();
            while let Some((&name, _)) =
                named.range(first..).next().filter(|it| it.0 - first < range as u32)
            {
                named.remove(&name);
            }
            Ok(())
        });
    }

    /// `glNewList`, with `COMPILE` or `COMPILE_AND_EXECUTE`.
    pub fn new_list(&mut self, name: u32, mode: u32) {
        self.outside("new_list", |Self { lists, .. }| {
            require(name != 0, bad_value("no list is named 0"))?;
            let executes = mode == gl::COMPILE_AND_EXECUTE;
            require(
                executes || mode == gl::COMPILE,
                bad_enum("the mode is COMPILE or COMPILE_AND_EXECUTE"),
            )?;
            require(lists.open.is_none(), bad_operation("another list is still open"))?;
            lists.open = Some(Open { name, ops: Vec::new(), executes });
            Ok(())
        });
    }

    /// `glEndList`. Only now does the new list replace an older one of its name.
    pub fn end_list(&mut self) {
        self.outside("end_list", |Self { lists, .. }| {
            let Open { name, ops, .. } =
                lists.open.take().ok_or(bad_operation("there was no new_list"))?;
            lists.named.borrow_mut().insert(name, Some(compile::with_meshes(ops).into()));
            Ok(())
        });
    }

    /// `glCallList`. Calls more than 64 lists deep are ignored.
    pub fn call_list(&mut self, name: u32) {
        self.record(move |this| this.run_list(name));
    }

    /// `glListBase`, which `call_lists` adds to each name.
    pub fn list_base(&mut self, base: u32) {
        self.listed("list_base", move |this| {
            this.state.list_base = base;
            Ok(())
        });
    }

    /// How many bytes `call_lists` reads: none if it would refuse the count or the type.
    pub fn call_lists_length(count: i32, kind: u32) -> usize {
        name_type(kind).map_or(0, |(size, _)| size.saturating_mul(count.max(0) as usize))
    }

    /// `glCallLists`, with `count` names of the type `kind`.
    pub fn call_lists(&mut self, count: i32, kind: u32, names: &[u8]) {
        let checked = name_type(kind).and_then(|(size, decode)| {
            require(count >= 0, bad_value("the count is 0 or more"))?;
            let names = names.get(..Self::call_lists_length(count, kind));
            Ok(names
                .ok_or(bad_operation("there are too few bytes"))?
                .chunks_exact(size)
                .map(decode))
        });
        match checked {
            Err(fault) => self.record_fault("call_lists", fault),
            Ok(names) if !self.is_compiling() => self.run_lists(names),
            Ok(names) => {
                let names = Vec::from_iter(names);
                self.record(move |this| this.run_lists(names.iter().copied()));
            }
        }
    }

    /// Whether a display list is open.
    pub(super) fn is_compiling(&self) -> bool {
        self.lists.open.is_some()
    }

    /// Runs `work`, or records it in the open list, or both.
    #[inline]
    pub(super) fn record(&mut self, work: impl Fn(&mut Self) + 'static) {
        if self.is_compiling() { self.record_boxed(Box::new(work)) } else { work(self) }
    }

    fn record_boxed(&mut self, work: Box<dyn Fn(&mut Self)>) {
        // The calls that it makes in turn must not be recorded as well.
        let Some(mut open) = self.lists.open.take() else { return };
        if open.executes {
            work(self);
        }
        open.ops.push(Op::Call(work));
        self.lists.open = Some(open);
    }

    /// Refuses a call that a list would record.
    pub(super) fn record_fault(&mut self, call: &'static str, fault: Fault) {
        self.record(move |this| _ = this.anywhere(call, |_| Checked::<()>::Err(fault)));
    }

    /// Records `calls` in the open list, if there is one, and does not run them.
    pub(super) fn only_record(&mut self, calls: impl FnOnce(&mut Self)) {
        let Some(open) = &mut self.lists.open else { return };
        let executes = std::mem::take(&mut open.executes);
        calls(self);
        self.lists.open.iter_mut().for_each(|open| open.executes = executes);
    }

    fn run_lists(&mut self, names: impl Iterator<Item = u32>) {
        let base = self.state.list_base;
        names.for_each(|name| self.run_list(base.wrapping_add(name)));
    }

    fn run_list(&mut self, name: u32) {
        if self.lists.depth == 0 {
            self.lists.too_deep = 0;
        }
        self.lists.too_deep += usize::from(self.lists.depth == LIST_NESTING);
        if self.lists.too_deep > MOST_TOO_DEEP {
            return self.refuse(
                "call_list",
                gl::OUT_OF_MEMORY,
                "the lists call each other without end",
            );
        }
        let ops = self.lists.named.borrow().get(&name).cloned().flatten();
        if let Some(ops) = ops.filter(|_| self.lists.depth < LIST_NESTING) {
            self.lists.depth += 1;
            self.run_ops(&ops);
            self.lists.depth -= 1;
        }
    }

    fn run_ops(&mut self, ops: &[Op]) {
        let (mut ops, mut before) = (ops.iter(), None);
        while let Some(op) = ops.next() {
            match op {
                Op::Call(work) => work(self),
                Op::Outside(call) => {
                    if self.outside(call, |_| Ok(())).is_none() {
                        ops.find(|op| matches!(op, Op::End));
                    } else {
                        before = Some(self.state.current);
                    }
                }
                Op::Begin(mode) => self.start_primitive(*mode),
                Op::End => {
                    self.finish_primitive();
                    before.take().into_iter().for_each(|it| self.restore_current(it));
                }
                Op::Vertex(position) => self.add_vertex(*position),
                Op::Value(attribute, value) => self.set_current(*attribute, *value),
                Op::Compiled(compiled) => {
                    if self.draw_compiled(compiled) {
                        ops.nth(compiled.ops - 1);
                    }
                }
            }
        }
    }
}
