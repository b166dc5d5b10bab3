//! Telling which of the objects that there were at entry an object is.

use alloc::boxed::Box;
use core::{
    cell::OnceCell,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use crate::{
    Reason,
    context::{Cx, Way},
    memory::Family,
    outcome::Try,
    types::Repr,
    value::{Capture, Handle, Hashing, Instance, OldObject, Positions, SmallId},
};

pub(super) enum Identity {
    Id(SmallId),
    Other(Box<Other>),
}

pub(super) enum Other {
    Object(OldObject),
    /// A value that is a single part is also known by its place, so that `price.cents@pre` is the
    /// cents of the old price.
    Part(u64),
}

impl Identity {
    fn is<'a>(&'a self, object: Instance<'a>, id: Option<SmallId>, cx: Cx<'a>) -> bool {
        match self {
            Self::Id(own) => id == Some(*own),
            Self::Other(other) => {
                matches!(&**other, Other::Object(old) if id.is_none() && old.instance(cx).equal(object, cx))
            }
        }
    }

    fn is_part_at(&self, place: u64) -> bool {
        matches!(self, Self::Other(other) if matches!(**other, Other::Part(own) if own == place))
    }

    fn hash<'a>(&'a self, cx: Cx<'a>) -> u64 {
        let hashing = &mut Hashing::new(cx.place_seed());
        match self {
            Self::Id((_, id)) => i128::from(*id).hash(hashing, cx),
            Self::Other(other) => match &**other {
                Other::Part(place) => *place,
                Other::Object(old) => old.instance(cx).hash(hashing, cx),
            },
        }
    }
}

fn place_of_value<'a>(object: Instance<'a>, cx: Cx<'a>) -> Option<u64> {
    let place = object.way.place();
    let is_part = place != 0 && !object.way.is(Way::SHARED);
    (is_part && object.class().is_value() && object.id(cx).is_none()).then_some(place)
}

fn has_lasting_identity<'a>(object: Instance<'a>, cx: Cx<'a>) -> bool {
    object.way.place() != 0 || object.class().is_value() || object.id(cx).is_some()
}

/// How many identities there are, and the one at a position.
type Identities<'l, 'a> = (usize, &'l dyn Fn(usize) -> &'a Identity);

/// The state of the searches in one list of identities.
#[derive(Default)]
pub(super) struct IdentitySearch {
    /// The position after the one last found. Objects tend to keep their order, and then need no index.
    next: AtomicUsize,
    /// Whether there were objects whose identity does not last.
    incomplete: bool,
}

impl Family for IdentitySearch {
    type Member<'a> = OnceCell<Positions>;
}

impl IdentitySearch {
    /// What an object without a small id is known by: as a part, and as a whole.
    pub fn identities_of<'a>(&mut self, object: Instance<'a>, cx: Cx<'a>) -> [Option<Identity>; 2] {
        let old = || OldObject::of(object, Capture::Identity, cx).ok();
        let whole = has_lasting_identity(object, cx).then(old).flatten();
        self.incomplete |= whole.is_none();
        [place_of_value(object, cx).map(Other::Part), whole.map(Other::Object)]
            .map(|it| it.map(|it| Identity::Other(Box::new(it))))
    }

    #[inline]
    pub fn next(&self) -> usize {
        self.next.load(Relaxed)
    }

    #[inline]
    pub fn advance(&self) {
        self.next.store(self.next() + 1, Relaxed);
    }

    /// The position of the object that has this small id, or none.
    pub fn find<'a>(
        &self,
        all @ (count, identity): Identities<'_, 'a>,
        (object, id): (Handle<'a>, Option<SmallId>),
        cx: Cx<'a>,
    ) -> Try<usize> {
        let object = object.instance();
        if id.is_none() {
            if !has_lasting_identity(object, cx) {
                let was_none = count == 0 && !self.incomplete;
                return Err(if was_none { Reason::Created } else { Reason::NoIdentity });
            }
            if let Some(place) = place_of_value(object, cx)
                && let Some(at) = search(all, place, &|it| it.is_part_at(place), cx)
            {
                return Ok(at);
            }
        }
        let is_at = |at: &usize| *at < count && identity(*at).is(object, id, cx);
        let near = [self.next(), self.next().wrapping_sub(1)].into_iter().find(is_at);
        let anywhere = || {
            let hash = object.hash(&mut Hashing::new(cx.place_seed()), cx);
            search(all, hash, &|it| it.is(object, id, cx), cx)
        };
        let at = near.or_else(anywhere).ok_or(Reason::Created)?;
        self.next.store(at + 1, Relaxed);
        Ok(at)
    }
}

fn search<'a>(
    (count, identity): Identities<'_, 'a>,
    hash: u64,
    is_wanted: &dyn Fn(&'a Identity) -> bool,
    cx: Cx<'a>,
) -> Option<usize> {
    if count <= 8 {
        return (0..count).map(identity).position(is_wanted);
    }
    let list = core::ptr::from_ref(identity(0)).addr();
    let positions = cx.arena.cached::<IdentitySearch>((list, 0)).get_or_init(|| {
        let mut positions = Positions::with_capacity(count);
        for at in 0..count {
            positions.insert(identity(at).hash(cx), at as u32, |_| false);
        }
        positions
    });
    Some(positions.find(hash, |at| is_wanted(identity(at as usize)))? as usize)
}
