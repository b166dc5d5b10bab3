//! How a value was reached.

/// How a value was reached: some flags, and above them a place or a number.
///
/// While a contract is `TRACKING`, a place names a position that lasts across the call: behind an
/// `Rc`, or a part of something that has a place. Otherwise those bits may hint at an object's
/// number in the scope, or at that of its owner. Zero is no place.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Way(u64);

impl Way {
    pub const NONE: Self = Self(0);

    /// The value lives only as long as the evaluation.
    pub const GUARDED: u64 = 1;
    /// Places are computed.
    pub const TRACKING: u64 = 2;
    /// A user's `Collection` impl led here, and so perhaps not from a field.
    pub const INDIRECT: u64 = 4;
    /// The value is directly behind a shared pointer.
    pub const SHARED: u64 = 8;
    /// The object is one of the state before a call.
    pub const OLD: u64 = 16;
    /// `oclAsType` asked for a superclass, whose own definitions then apply.
    pub const UPCAST: u64 = 32;
    /// The values that decide the constraint are being noted.
    pub const NOTING: u64 = 64;

    /// The number is no hint: the scope has this very object under it.
    pub const LISTED: u64 = 128;
    /// No object that the scope has under another number equals this one.
    pub const DISTINCT: u64 = 256;
    const INHERITED: u64 = Self::GUARDED | Self::TRACKING | Self::INDIRECT;
    const FLAGS: u32 = 9;

    /// For a plain part of the model, which the scope has under this number.
    #[inline]
    pub fn listed(number: usize) -> Self {
        Self((number as u64) << Self::FLAGS | Self::LISTED)
    }

    #[inline]
    pub fn is(self, flag: u64) -> bool {
        self.0 & flag != 0
    }

    /// Those of the flags that it has.
    #[inline]
    pub fn only(self, flags: u64) -> u64 {
        self.0 & flags
    }

    /// Whether two objects are equal, if their numbers tell.
    #[inline]
    pub fn has_number_of(self, other: Self) -> Option<bool> {
        let tells =
            Self(self.0 & other.0).is(Self::LISTED) && Self(self.0 | other.0).is(Self::DISTINCT);
        if tells { Some(self.number() == other.number()) } else { None }
    }

    #[inline]
    pub fn with(self, flag: u64) -> Self {
        Self(self.0 | flag)
    }

    #[inline]
    pub fn without(self, flag: u64) -> Self {
        Self(self.0 & !flag)
    }

    /// With the bits of `other` inverted. Doing so twice gives the way back.
    #[inline]
    pub fn toggled(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }

    /// For an element of a collection, whose position means nothing after a call.
    #[inline]
    pub fn loose(self) -> Self {
        Self(self.0 & Self::INHERITED)
    }

    /// As `loose`, for a part of the object at hand, whose number helps to find that of the part.
    #[inline]
    pub fn inward(self) -> Self {
        let number = if self.is(Self::TRACKING) { 0 } else { u64::MAX << Self::FLAGS };
        Self(self.0 & (Self::INHERITED | number))
    }

    #[inline]
    pub fn place(self) -> u64 {
        if self.is(Self::TRACKING) { self.0 >> Self::FLAGS } else { 0 }
    }

    #[inline]
    pub fn at_place(self, place: u64) -> Self {
        Self(self.loose().0 | if self.is(Self::TRACKING) { place << Self::FLAGS } else { 0 })
    }

    /// Unless it is `LISTED`, its user must check it.
    #[inline]
    pub fn number(self) -> usize {
        (self.0 >> Self::FLAGS) as usize
    }

    /// The way to the object that is listed so many after this one.
    #[inline]
    pub fn later(self, count: u64) -> Self {
        Self(self.0.wrapping_add(count << Self::FLAGS))
    }

    #[inline]
    pub fn numbered(self, number: usize) -> Self {
        if self.is(Self::TRACKING) {
            return self;
        }
        Self(self.0 & (Self::LISTED - 1) | (number as u64) << Self::FLAGS)
    }
}
