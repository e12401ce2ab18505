//! GL's error flag, with the reason that GL never gives: section 2.5.

use super::{Legacy, gl};
use crate::backend::gl::Named;

/// An error code and its reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fault(pub(super) u32, pub(super) &'static str);

pub(super) type Checked<T = ()> = Result<T, Fault>;

pub(super) const UNKNOWN_NAME: Fault = bad_enum("it has no such parameter");

pub(super) const fn bad_enum(reason: &'static str) -> Fault {
    Fault(gl::INVALID_ENUM, reason)
}

pub(super) const fn bad_value(reason: &'static str) -> Fault {
    Fault(gl::INVALID_VALUE, reason)
}

pub(super) const fn bad_operation(reason: &'static str) -> Fault {
    Fault(gl::INVALID_OPERATION, reason)
}

pub(super) fn require(holds: bool, fault: Fault) -> Checked {
    if holds { Ok(()) } else { Err(fault) }
}

/// The one of `values` that GL calls `name`.
pub(super) fn named<T: Named>(
    name: u32,
    values: impl IntoIterator<Item = T>,
    reason: &'static str,
) -> Checked<T> {
    values.into_iter().find(|value| value.gl() == name).ok_or(bad_enum(reason))
}

/// The place of `name` among `count` enums that start at `first`.
pub(super) fn nth(name: u32, first: u32, count: usize) -> Option<usize> {
    name.checked_sub(first).map(|index| index as usize).filter(|&index| index < count)
}

/// A call that was refused, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{call} was refused with {}: {}", self.code_name(), .fault.1)]
pub struct Refusal {
    call: &'static str,
    fault: Fault,
}

impl Refusal {
    /// The name of the call.
    pub fn call(&self) -> &'static str {
        self.call
    }

    /// GL's error code.
    pub fn code(&self) -> u32 {
        self.fault.0
    }

    fn code_name(&self) -> &'static str {
        match self.code() {
            gl::INVALID_ENUM => "INVALID_ENUM",
            gl::INVALID_VALUE => "INVALID_VALUE",
            gl::STACK_OVERFLOW => "STACK_OVERFLOW",
            gl::STACK_UNDERFLOW => "STACK_UNDERFLOW",
            gl::OUT_OF_MEMORY => "OUT_OF_MEMORY",
            _ => "INVALID_OPERATION",
        }
    }
}

/// Errors.
impl Legacy {
    /// `glGetError`: takes the code of the first call that was refused since it was last taken.
    pub fn get_error(&mut self) -> u32 {
        let refusal = self.outside("get_error", |this| Ok(this.refusal.take()));
        refusal.flatten().map_or(gl::NO_ERROR, |refusal| refusal.code())
    }

    /// Takes that error with its call and its reason. Unlike `get_error`, this is legal anywhere.
    ///
    /// ```
    /// # use inkstage::legacy::{Legacy, gl};
    /// let mut gl = Legacy::new(640, 480);
    /// gl.tex_env(gl::TEXTURE_ENV, gl::RGB_SCALE, 3);
    /// assert_eq!(
    ///     gl.check().unwrap_err().to_string(),
    ///     "tex_env was refused with INVALID_VALUE: a scale is 1, 2 or 4",
    /// );
    /// ```
    pub fn check(&mut self) -> Result<(), Refusal> {
        self.refusal.take().map_or(Ok(()), Err)
    }

    /// Notes an error as a refused call does, for a layer above that has checks of its own.
    pub fn refuse(&mut self, call: &'static str, code: u32, reason: &'static str) {
        self.refusal.get_or_insert(Refusal { call, fault: Fault(code, reason) });
    }

    /// Runs a call that is legal anywhere.
    pub(super) fn anywhere<T>(
        &mut self,
        call: &'static str,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Option<T> {
        work(self)
            .inspect_err(|&fault| _ = self.refusal.get_or_insert(Refusal { call, fault }))
            .ok()
    }

    /// Runs a call that is illegal between `begin` and `end`, and changes no state that draws read.
    pub(super) fn outside<T>(
        &mut self,
        call: &'static str,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Option<T> {
        self.anywhere(call, |this| {
            let outside = this.pending.mode.is_none();
            require(outside, bad_operation("it is illegal between begin and end"))?;
            work(this)
        })
    }

    /// The same for a call that a display list records.
    pub(super) fn listed(
        &mut self,
        call: &'static str,
        work: impl Fn(&mut Self) -> Checked + 'static,
    ) {
        self.record(move |this| _ = this.outside(call, &work));
    }

    /// The same for one that changes the state that draws read.
    pub(super) fn set(
        &mut self,
        call: &'static str,
        work: impl Fn(&mut Self) -> Checked + 'static,
    ) {
        self.record(move |this| this.changed |= this.outside(call, &work).is_some());
    }

    /// The same for one that no display list records.
    pub(super) fn set_now(&mut self, call: &'static str, work: impl FnOnce(&mut Self) -> Checked) {
        self.changed |= self.outside(call, work).is_some();
    }
}
