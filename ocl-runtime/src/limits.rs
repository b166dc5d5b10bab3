//! The bounds that keep evaluation from exhausting time, memory or the stack.

/// Elements of a collection that is built, those of nested collections included.
pub const ELEMENTS: usize = 10_000_000;
/// Bytes of a string that is built.
pub const STRING_BYTES: usize = 64 << 20;
/// Integers taken from a range and from the ranges nested in its body.
pub const RANGE_STEPS: u32 = 250_000_000;
/// Unfinished calls of recursive definitions; one with arguments counts as `CALL_WITH_ARGUMENTS`.
pub const CALL_DEPTH: usize = 2_000_000;
/// Only arguments let a recursion run away on finite data, so such calls reach the limit sooner.
pub const CALL_WITH_ARGUMENTS: usize = 20;
/// Distinct calls that one recursion may make.
pub const CALLS: usize = 4_000_000;
/// Rounds of a fixpoint, beyond one for each call that takes part.
pub const ROUNDS: usize = 1_000;
/// Stack bytes that a recursion uses before it continues on the heap or gives up.
pub const STACK_BYTES: usize = 256 << 10;
/// Objects inside one another before a walk continues on the heap.
pub const WALK_DEPTH: usize = 48;
/// Milliseconds to wait for one lock.
#[cfg(feature = "std")]
pub const LOCK_WAIT_MS: u64 = 100;
/// Locks that one evaluation waits for in vain before it stops waiting.
#[cfg(feature = "std")]
pub const LOCK_TIMEOUTS: u8 = 10;

/// Clauses of contracts that are being checked inside one another, through Rust queries.
#[cfg(feature = "std")]
pub const NESTED_CLAUSES: usize = 64;

/// Fields that one violation names.
pub const FIELDS: usize = 100;
