//! C's pointers as Rust's values. A null pointer reads as nothing or as zeros, and is never written.
//!
//! # Safety
//! Each function needs its pointer to be null, or valid for as many values as GL says that the call touches.

use std::collections::BTreeSet;
use std::ffi::{CStr, CString, c_void};
use std::sync::Mutex;

use inkstage::legacy::{Answer, Memory, Param};

use crate::current::lock;

#[inline(always)]
pub unsafe fn array<T: Copy + Default, const N: usize>(values: *const T) -> [T; N] {
    if values.is_null() {
        return [T::default(); N];
    }
    // SAFETY: see the module.
    unsafe { values.cast::<[T; N]>().read_unaligned() }
}

/// How many values a slice can have at `start`. A count that is negative, or that no memory could hold, gives 0.
fn length<T>(start: *const T, count: impl TryInto<usize>) -> usize {
    let fits = |count: &usize| {
        let bytes = count.checked_mul(size_of::<T>()).filter(|&it| it <= isize::MAX as usize);
        !start.is_null() && bytes.is_some_and(|bytes| start.addr().checked_add(bytes).is_some())
    };
    count.try_into().ok().filter(fits).unwrap_or(0)
}

pub unsafe fn slice<'a, T>(values: *const T, count: impl TryInto<usize>) -> &'a [T] {
    match length(values, count) {
        0 => &[],
        // SAFETY: see the module.
        count => unsafe { std::slice::from_raw_parts(values, count) },
    }
}

pub unsafe fn slice_mut<'a, T>(values: *mut T, count: impl TryInto<usize>) -> &'a mut [T] {
    match length(values, count) {
        0 => &mut [],
        // SAFETY: see the module.
        count => unsafe { std::slice::from_raw_parts_mut(values, count) },
    }
}

pub unsafe fn bytes<'a>(start: *const c_void, length: impl TryInto<usize>) -> &'a [u8] {
    // SAFETY: see the module.
    unsafe { slice(start.cast(), length) }
}

pub unsafe fn bytes_mut<'a>(start: *mut c_void, length: impl TryInto<usize>) -> &'a mut [u8] {
    // SAFETY: see the module.
    unsafe { slice_mut(start.cast(), length) }
}

/// As `bytes`, where null has a meaning of its own.
pub unsafe fn optional_bytes<'a>(
    start: *const c_void,
    length: impl TryInto<usize>,
) -> Option<&'a [u8]> {
    // SAFETY: see the module.
    (!start.is_null()).then(|| unsafe { bytes(start, length) })
}

/// The program's memory, where its vertex arrays are.
pub struct ClientMemory(());

impl ClientMemory {
    /// Linux maps nothing below this by default. Such an address is null, or an offset into a buffer that is not bound.
    const LOWEST: usize = 1 << 12;

    pub unsafe fn new() -> Self {
        Self(())
    }
}

impl Memory for ClientMemory {
    #[inline]
    fn bytes(&self, address: usize, length: usize) -> Option<&[u8]> {
        // SAFETY: whoever made this vouches for the arrays that the call reads.
        (address >= Self::LOWEST).then(|| unsafe { bytes(address as *const c_void, length) })
    }
}

/// A copy of a string that outlives its context, since programs keep such pointers.
pub fn lasting(text: &CStr) -> *const u8 {
    static STRINGS: Mutex<BTreeSet<CString>> = Mutex::new(BTreeSet::new());
    let mut strings = lock(&STRINGS);
    if !strings.contains(text) {
        strings.insert(text.to_owned());
    }
    strings.get(text).map_or(std::ptr::null(), |kept| kept.as_ptr().cast())
}

/// A type that parameters are given in, or that queries are answered in.
pub trait Value: Copy + Default {
    fn param(name: u32, values: &[Self]) -> Param;
    fn from_answer(answer: &Answer) -> impl Iterator<Item = Self>;
}

macro_rules! values {
    ($($type:ty: |$name:pat_param, $values:ident| $param:expr, |$answer:ident| $items:expr;)*) => {
        $(impl Value for $type {
            fn param($name: u32, $values: &[Self]) -> Param {
                $param
            }

            fn from_answer($answer: &Answer) -> impl Iterator<Item = Self> {
                $items
            }
        })*
    };
}

values! {
    f32: |_, values| values.into(), |answer| answer.floats();
    f64: |_, values| converted(values, |it| it as f32), |answer| answer.doubles();
    i32: |name, values| Param::integers(name, values), |answer| answer.integers();
    u32: |_, values| converted(values, |it| it as f32), |answer| answer.doubles().map(|it| it as u32);
    u8: |_, values| converted(values, f32::from), |answer| answer.booleans().map(u8::from);
}

fn converted<T: Copy>(values: &[T], convert: fn(T) -> f32) -> Param {
    let floats: [f32; 4] =
        std::array::from_fn(|index| values.get(index).map_or(0.0, |&it| convert(it)));
    floats[..values.len().min(floats.len())].into()
}

/// The values of the parameter `name`.
pub unsafe fn param<T: Value>(name: u32, values: *const T) -> Param {
    // SAFETY: see the module.
    T::param(name, unsafe { slice(values, Param::count(name)) })
}

/// The one value of a call such as `glLightf`. GL refuses that for a parameter of several, but Mesa adds zeros, and
/// programs that were tested there rely on it.
pub fn scalar(value: impl inkstage::legacy::Scalar) -> Param {
    [value.widened(), 0.0, 0.0, 0.0].into()
}

/// Writes the values of a query.
pub unsafe fn answer<T: Value>(answer: Answer, out: *mut T) {
    // SAFETY: see the module.
    unsafe { write(T::from_answer(&answer), out) }
}

pub unsafe fn write<T>(values: impl IntoIterator<Item = T>, out: *mut T) {
    for (index, value) in values.into_iter().enumerate().filter(|_| !out.is_null()) {
        // SAFETY: see the module.
        unsafe { out.add(index).write_unaligned(value) }
    }
}
