//! The bounds that keep a file from exhausting time, memory or the stack.

use alloc::format;
use core::cell::Cell;

use super::error::Try;

/// Bytes of a script or an XMI document.
pub const FILE_BYTES: usize = 1 << 30;
/// Expressions, types or values inside one another. They are read by recursion.
pub const VALUE_DEPTH: usize = 64;
/// XML elements inside one another. The path that names an object grows with its depth.
pub const ELEMENT_DEPTH: usize = 1_000;
/// Integers in one range.
pub const RANGE: usize = 1_000_000;
/// Bytes of a name in a script or of an id in XMI. A short reference may stand for it many times.
pub const NAME_BYTES: usize = 1_024;
/// Values that a file may have computed, copied or searched, beyond one for each of its bytes.
/// Without a bound, a few lines that each double a value would fill the memory.
pub const STEPS: usize = 10_000_000;
/// Bytes of a string or a path that count as one of those values.
pub const BYTES_PER_STEP: usize = 32;

/// What is left of [`STEPS`].
pub struct Budget(Cell<usize>);

impl Budget {
    pub fn of(file: &str) -> Self {
        Self(Cell::new(STEPS.saturating_add(file.len())))
    }

    pub fn spend(&self, steps: usize) -> Try<()> {
        let left = self.0.get().checked_sub(steps).ok_or_else(|| {
            format!("the file expands to over {STEPS} values more than it has bytes")
        })?;
        self.0.set(left);
        Ok(())
    }

    pub fn spend_on(&self, text: &str) -> Try<()> {
        self.spend(text.len() / BYTES_PER_STEP)
    }
}

pub fn short(name: &str) -> Try<&str> {
    match name.len() <= NAME_BYTES {
        true => Ok(name),
        false => Err(format!("a name has at most {NAME_BYTES} bytes")),
    }
}

/// The depth of what is inside something at `depth`.
pub fn deeper(depth: usize) -> Try<usize> {
    match depth < VALUE_DEPTH {
        true => Ok(depth + 1),
        false => Err(format!("this is nested more than {VALUE_DEPTH} deep")),
    }
}
