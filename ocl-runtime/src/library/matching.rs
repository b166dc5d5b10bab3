//! An equality join. The loop keeps its whole body; only its source shrinks, to the elements whose
//! key may equal the probe, in their order. So a hash that collides costs time and nothing else.

use alloc::{rc::Rc, vec::Vec};
use core::{
    cell::{Cell, OnceCell},
    ops::Deref,
};

use super::{Keys, keys::SMALL};
use crate::{
    data::{Data, Foreign, Seed},
    eval::{
        Anchor, ElementOf, Expr, Family, Flow, Hoisted, Site, Stop, Try, Undefined, Val, ValueOf,
        finish, variant_of,
    },
    limits,
    meta::CollectionKind,
    types::Type,
};

/// Searches that scan the source before an index is worth building.
const SCANS: u8 = 2;
const NONE: u32 = u32::MAX;
/// In place of the next position, for an element that is in no chain.
const EXCLUDED: u32 = NONE - 1;

/// The index of a source whose elements are `T`s, once it is searched often enough.
pub struct Index<T> {
    scans: Cell<u8>,
    /// For a loose and for an exact visit; `None` where the plain loop stays.
    tables: [OnceCell<Option<Table<T>>>; 2],
}

impl<T> Default for Index<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn default() -> Self {
        Self { scans: Cell::new(0), tables: Default::default() }
    }
}

struct Table<T> {
    seed: Seed,
    /// The first position in each bucket; their number is a power of two.
    buckets: Vec<u32>,
    /// One for each element.
    links: Vec<Link>,
    /// Empty if the source can be read by position.
    elements: Vec<T>,
    /// The first position whose key is invalid.
    unknown: u32,
    valid: Try<()>,
    tainted: bool,
}

struct Link {
    hash: u32,
    /// The next position in the bucket, or the next whose key is invalid.
    next: u32,
}

impl<T: Clone> Table<T> {
    /// `hash` gives `None` for an element that no probe can find, and `Some(None)` for an invalid key.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new<'a, const EXACT: bool>(
        source: &impl Expr<'a, Item = T>,
        hash: impl Fn(T, &Seed) -> Option<Option<u64>>,
    ) -> Option<Self> {
        let size = source.known_size().or_else(|| count_to_small::<EXACT>(source));
        if size.is_some_and(|size| size <= SMALL as u128 || size > limits::ELEMENTS as u128) {
            return None;
        }
        let (seed, direct) = (Seed::default(), source.has_direct_access());
        let (mut links, mut elements) =
            (Vec::with_capacity(size.unwrap_or(0) as usize), Vec::new());
        let flow = source.each::<EXACT>(
            #[cfg_attr(not(debug_assertions), inline(always))]
            |element| {
                links.push(match hash(element.clone(), &seed) {
                    Some(Some(Foreign::NO_HASH)) => return Err(Stop::Done),
                    Some(Some(hash)) => Link { hash: hash as u32, next: 0 },
                    Some(None) => Link { hash: 0, next: NONE },
                    None => Link { hash: 0, next: EXCLUDED },
                });
                if !direct {
                    elements.push(element);
                }
                if links.len() > limits::ELEMENTS { Err(Stop::Done) } else { Ok(()) }
            },
        );
        let (buckets, unknown) = chain(&mut links);
        let table =
            Self { seed, buckets, links, elements, unknown, valid: finish(flow), tainted: false };
        (!matches!(flow, Err(Stop::Done))).then_some(table)
    }
}

/// Links each bucket, and the invalid keys, in ascending order. Gives where they start.
fn chain(links: &mut [Link]) -> (Vec<u32>, u32) {
    let mut buckets = alloc::vec![NONE; (links.len() * 2).next_power_of_two()];
    let (mask, mut unknown) = (buckets.len() - 1, NONE);
    for (at, link) in links.iter_mut().enumerate().rev() {
        let first = match link.next {
            EXCLUDED => continue,
            NONE => &mut unknown,
            _ => &mut buckets[link.hash as usize & mask],
        };
        link.next = core::mem::replace(first, at as u32);
    }
    (buckets, unknown)
}

/// The size, if it is small.
fn count_to_small<'a, const EXACT: bool>(source: &impl Expr<'a>) -> Option<u128> {
    let mut count = 0;
    let _ = source.each::<EXACT>(|_| {
        count += 1;
        if count > SMALL { Err(Stop::Done) } else { Ok(()) }
    });
    (count <= SMALL).then_some(count as u128)
}

/// The elements of `source` for which `key` is not known to differ from `probe`. Either gives
/// `None` where another term of the body already rules the element out.
#[derive(Clone)]
pub struct Matching<'a, 'c, I, S, K, P> {
    index: I,
    anchor: &'c Anchor<'a>,
    /// Whether the index outlives the anchor.
    lasting: bool,
    source: S,
    key: K,
    probe: P,
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn matching<'a, 'c, S: Expr<'a>, K: Fn(S::Item) -> Option<A>, A, P>(
    cell: &'c Hoisted<'a, Index<S::Item>>,
    source: S,
    key: K,
    probe: P,
) -> Matching<'a, 'c, &'c Index<S::Item>, S, K, P> {
    let index = cell.value.get_or_init(Index::default);
    Matching { index, anchor: &cell.anchor, lasting: false, source, key, probe }
}

struct IndexOf<T>(T);

impl<T: Type + 'static> Family for IndexOf<T> {
    type Member<'a> = Index<Val<'a, T>>;
}

type Shared<'a, T> = Rc<Index<Val<'a, <T as Type>::Element>>>;

/// As [`matching`], for a source and a key that depend on nothing but the scope.
#[inline]
pub fn matching_in_scope<'a, 'c, S: Expr<'a, Type: Type<Element: 'static>>, K, A, P>(
    site: &'static Site,
    cell: &'c Hoisted<'a, Shared<'a, S::Type>>,
    source: S,
    key: K,
    probe: P,
) -> Matching<'a, 'c, Shared<'a, S::Type>, Val<'a, S::Type>, K, P>
where
    K: Fn(Val<'a, ElementOf<'a, S>>) -> Option<A>,
{
    let (anchor, variant) = (&cell.anchor, variant_of::<K>());
    let find =
        || anchor.cx.cached_if::<IndexOf<ElementOf<S>>>(site, variant, Index::default, || true);
    let index = cell.value.get_or_init(find).clone();
    Matching { index, anchor, lasting: true, source: source.into_val(), key, probe }
}

impl<'a, I, S: Expr<'a>, K, A: Keys<'a>, P, B: Keys<'a>> Matching<'a, '_, I, S, K, P>
where
    I: Deref<Target = Index<S::Item>>,
    K: Fn(S::Item) -> Option<A>,
    P: Fn() -> Option<B>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn table<const EXACT: bool>(&self) -> Option<&Table<S::Item>> {
        match self.index.tables[usize::from(EXACT)].get() {
            Some(table) => table.as_ref(),
            None if self.index.scans.get() < SCANS => {
                self.index.scans.set(self.index.scans.get() + 1);
                None
            }
            None => self.build::<EXACT>(),
        }
    }

    #[inline(never)]
    fn build<const EXACT: bool>(&self) -> Option<&Table<S::Item>> {
        let (anchor, cx) = (self.anchor, self.anchor.cx);
        let hash = |element, seed: &Seed| cx.scoped(|| Some((self.key)(element)?.hash(seed)));
        let usable = A::SHAPE == B::SHAPE && A::can_hash(cx) && B::can_hash(cx) && !anchor.varies();
        let (table, tainted) =
            cx.watching(|| usable.then(|| Table::new::<EXACT>(&self.source, hash))?);
        let table = table.filter(|_| match self.lasting {
            true if anchor.is_final() => {
                cx.pin();
                true
            }
            true => false,
            false => !anchor.varies() && anchor.retain(),
        });
        let table = table.map(|table| Table { tainted, ..table });
        self.index.tables[usize::from(EXACT)].get_or_init(|| table).as_ref()
    }

    /// Once `enough` holds, leaves out the elements for which the key or the probe is invalid.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit<const EXACT: bool>(
        &self,
        enough: impl Fn() -> bool,
        mut f: impl FnMut(S::Item) -> Flow,
    ) -> Flow {
        let cx = self.anchor.cx;
        let Some(table) = self.table::<EXACT>() else { return self.source.each::<EXACT>(f) };
        if table.tainted {
            cx.taint();
        }
        table.valid?;
        let probe = cx.scoped(
            #[cfg_attr(not(debug_assertions), inline(always))]
            || Some((self.probe)()?.hash(&table.seed)),
        );
        let Some(probe) = probe else { return Ok(()) };
        // What has no hash may equal anything, as an invalid probe may, but can still decide.
        let unhashed = probe == Some(Foreign::NO_HASH);
        let probe = probe.filter(|_| !unhashed);
        let (mut equal, mut unknown) = match probe {
            Some(hash) => (table.buckets[hash as usize & (table.buckets.len() - 1)], table.unknown),
            None => (NONE, 0),
        };
        loop {
            let at = equal.min(unknown);
            let Some(link) = table.links.get(at as usize) else { return Ok(()) };
            let wanted = if at == equal {
                equal = link.next;
                probe.is_some_and(|hash| hash as u32 == link.hash)
            } else if enough() && !unhashed {
                unknown = NONE;
                false
            } else {
                // An invalid probe may equal anything.
                unknown = if probe.is_some() { link.next } else { at + 1 };
                link.next != EXCLUDED
            };
            if wanted && let Some(element) = self.element(table, at)? {
                f(element)?;
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn element(&self, table: &Table<S::Item>, at: u32) -> Try<Option<S::Item>> {
        match self.source.has_direct_access() {
            true => self.source.nth(at.into()),
            false => Ok(table.elements.get(at as usize).cloned()),
        }
    }
}

impl<'a, I, S: Expr<'a>, K, A: Keys<'a>, P, B: Keys<'a>> Expr<'a> for Matching<'a, '_, I, S, K, P>
where
    I: Deref<Target = Index<S::Item>> + Clone,
    K: Fn(S::Item) -> Option<A> + Clone,
    P: Fn() -> Option<B> + Clone,
{
    type Type = S::Type;
    type Item = S::Item;
    type Kept = Self;
    type Anchored = S::Anchored;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each<const EXACT: bool>(&self, f: impl FnMut(S::Item) -> Flow) -> Flow {
        self.visit::<EXACT>(|| false, f)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_quantified(&self, invalid: &Cell<bool>, f: impl FnMut(S::Item) -> Flow) -> Flow {
        self.visit::<false>(|| invalid.get(), f)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep(self) -> Self {
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn kind(&self) -> CollectionKind {
        self.source.kind()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn undefined(&self) -> Option<Undefined> {
        self.source.undefined()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn look_up<W: Data<'a>>(
        &self,
        wanted: Option<&W>,
        equal: impl Fn(&ValueOf<'a, ElementOf<'a, S>>, &W) -> bool,
    ) -> Option<bool> {
        self.source.look_up(wanted, equal)
    }
}
