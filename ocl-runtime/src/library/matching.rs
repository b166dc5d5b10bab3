//! A join by equality or by membership. The loop keeps its whole body; only its source shrinks, to the
//! elements whose key may equal the probe, in their order. So a hash that collides costs time and
//! nothing else.

mod table;

use alloc::vec::Vec;
use core::cell::{Cell, OnceCell};

use self::table::{Candidates, JoinTable};
use super::keys::{Keys, SMALL, is_reliable};
use crate::{
    context::Cx,
    expr::{ElementOf, Expr, Hoisted, Holder, variant_of},
    limits,
    memory::Family,
    meta::{CollectionKind, parts::Site},
    outcome::{Flow, Stop, Undefined, finish},
    types::{Repr, Val},
    value::Hashing,
};

/// Searches that scan the source before an index is worth building.
const SCANS: u8 = 1;

/// The index of a source, once it is searched often enough.
#[derive(Default)]
pub struct JoinIndex {
    scans: Cell<u8>,
    /// For a loose and for an exact visit; `None` where the plain loop stays.
    tables: [OnceCell<Option<JoinTable>>; 2],
}

impl Family for JoinIndex {
    type Member<'a> = Self;
}

/// An index, and for each of its tables the elements `T`, unless the source can be read by position.
pub struct Indexed<'a, T> {
    own: JoinIndex,
    /// Takes the place of `own` if the index lasts for the whole evaluation.
    lasting: Option<&'a JoinIndex>,
    elements: [OnceCell<Vec<T>>; 2],
}

/// The elements of `source` for which `key` is not known to differ from `probe`. Either gives `None`
/// where another term of the body already rules the element out.
pub struct Matching<'a, 'c, S: Expr<'a>, K, P> {
    indexed: &'c Indexed<'a, S::Item>,
    holder: &'c Holder<'a>,
    source: S,
    key: K,
    probe: P,
}

impl<'a, S: Expr<'a>, K: Clone, P: Clone> Clone for Matching<'a, '_, S, K, P> {
    #[inline]
    fn clone(&self) -> Self {
        Self {
            source: self.source.clone(),
            key: self.key.clone(),
            probe: self.probe.clone(),
            ..*self
        }
    }
}

#[inline]
pub fn matching<
    'a,
    'c,
    S: Expr<'a>,
    K: Fn(S::Item, Cx<'a>) -> Option<A>,
    A,
    P: Fn(Cx<'a>) -> Option<B>,
    B,
>(
    cell: &'c Hoisted<'a, Indexed<'a, S::Item>>,
    source: S,
    key: K,
    probe: P,
) -> Matching<'a, 'c, S, K, P> {
    let indexed = cell.value.get_or_init(|| Indexed {
        own: JoinIndex::default(),
        lasting: None,
        elements: Default::default(),
    });
    Matching { indexed, holder: &cell.holder, source, key, probe }
}

/// As [`matching`], for a source and a key that depend on nothing but the scope.
pub fn matching_in_scope<'a, 'c, S: Expr<'a>, K, A, P: Fn(Cx<'a>) -> Option<B>, B>(
    site: &'static Site,
    cell: &'c Hoisted<'a, Indexed<'a, Val<'a, ElementOf<'a, S>>>>,
    source: S,
    key: K,
    probe: P,
    cx: Cx<'a>,
) -> Matching<'a, 'c, Val<'a, S::Type>, K, P>
where
    K: Fn(Val<'a, ElementOf<'a, S>>, Cx<'a>) -> Option<A>,
{
    let indexed = cell.value.get_or_init(|| {
        let lasting =
            Some(cx.arena.cached::<JoinIndex>((site.number(), variant_of::<K>(cx.quiet()))));
        Indexed { own: JoinIndex::default(), lasting, elements: Default::default() }
    });
    Matching { indexed, holder: &cell.holder, source: source.val(cx), key, probe }
}

impl<'a, S: Expr<'a>, K, A: Keys<'a>, P, B: Keys<'a>> Matching<'a, '_, S, K, P>
where
    K: Fn(S::Item, Cx<'a>) -> Option<A>,
    P: Fn(Cx<'a>) -> Option<B>,
{
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn table(&self, exact: bool, cx: Cx<'a>) -> Option<&JoinTable> {
        let index = self.indexed.lasting.unwrap_or(&self.indexed.own);
        match index.tables[usize::from(exact)].get() {
            Some(table) => table.as_ref(),
            None if index.scans.get() < SCANS => {
                index.scans.set(index.scans.get() + 1);
                None
            }
            None => {
                let table = self.build(exact, cx.quiet());
                index.tables[usize::from(exact)].get_or_init(|| table).as_ref()
            }
        }
    }

    #[inline(never)]
    fn build(&self, exact: bool, cx: Cx<'a>) -> Option<JoinTable> {
        let (size, is_direct) = (self.source.known_size(), self.source.has_direct_access());
        if self.holder.varies()
            || size.is_some_and(|size| size <= SMALL as u128 || size > limits::ELEMENTS as u128)
        {
            return None;
        }
        let (mut table, mut elements) =
            (JoinTable::with_room(size.unwrap_or(0) as usize), Vec::new());
        let seed = table.seed.clone();
        let mut hashing = Hashing::new(&seed);
        let (flow, tainted) = cx.watching(|| {
            self.source.each(exact, cx, |element| {
                let guards = cx.guards();
                let key = (self.key)(element.clone(), cx);
                let is_valid = key.map(|key| key.hashes(&mut hashing, cx, |hash| table.add(hash)));
                cx.arena.release_to(guards);
                if !is_direct {
                    elements.push(element);
                }
                if table.end_element(is_valid) { Ok(()) } else { Err(Stop::Done) }
            })
        });
        let is_lasting = self.indexed.lasting.is_some();
        let is_usable =
            !matches!(flow, Err(Stop::Done)) && table.len() > SMALL && is_reliable(hashing.met);
        let may_stay = || {
            if is_lasting {
                is_direct && self.holder.is_final()
            } else {
                !self.holder.varies() && self.holder.retain()
            }
        };
        (is_usable && may_stay()).then(|| {
            let _ = self.indexed.elements[usize::from(exact)].set(elements);
            table.finish(hashing.met, finish(flow), tainted)
        })
    }

    /// Once the result is `invalid`, leaves out the elements for which the key or the probe is.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit(
        &self,
        exact: bool,
        invalid: Option<&Cell<bool>>,
        cx: Cx<'a>,
        mut f: impl FnMut(S::Item) -> Flow,
    ) -> Flow {
        let Some(table) = self.table(exact, cx) else { return self.source.each(exact, cx, f) };
        if table.tainted {
            cx.taint();
        }
        if table.validity.is_err() {
            return self.failure(table, cx);
        }
        let (guards, mut hashing) = (cx.guards(), Hashing::new(&table.seed));
        let probe = match (self.probe)(cx.quiet()) {
            Some(probe) => Some(probe.hash(&mut hashing, cx.quiet())),
            None => None,
        };
        cx.arena.release_to(guards);
        let Some(probe) = probe else { return Ok(()) };
        let mut positions = Candidates::new(table, probe, hashing.met);
        while let Some(at) = positions.next(invalid.is_some_and(Cell::get)) {
            let element = match self.source.has_direct_access() {
                true => self.source.nth(at as u128, cx)?,
                false => self.indexed.elements[usize::from(exact)]
                    .get()
                    .and_then(|all| all.get(at))
                    .cloned(),
            };
            if let Some(element) = element {
                f(element)?;
            }
        }
        Ok(())
    }

    /// For a source that is invalid. An explanation looks at it again, for its notes.
    #[cold]
    fn failure(&self, table: &JoinTable, cx: Cx<'a>) -> Flow {
        if cx.is_noting() {
            self.source.undefined(cx);
        }
        Ok(table.validity?)
    }
}

impl<'a, S: Expr<'a>, K, A: Keys<'a>, P, B: Keys<'a>> Expr<'a> for Matching<'a, '_, S, K, P>
where
    K: Fn(S::Item, Cx<'a>) -> Option<A> + Clone,
    P: Fn(Cx<'a>) -> Option<B> + Clone,
{
    type Type = S::Type;
    type Item = S::Item;
    type Kept = Self;
    type StaysPut = S::StaysPut;

    const IS_INDEXED: bool = true;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each(&self, exact: bool, cx: Cx<'a>, f: impl FnMut(S::Item) -> Flow) -> Flow {
        self.visit(exact, None, cx, f)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn each_quantified(
        &self,
        invalid: &Cell<bool>,
        cx: Cx<'a>,
        f: impl FnMut(S::Item) -> Flow,
    ) -> Flow {
        self.visit(false, Some(invalid), cx, f)
    }

    #[inline]
    fn keep(self, _: Cx<'a>) -> Self {
        self
    }

    #[inline]
    fn kind(&self) -> CollectionKind {
        self.source.kind()
    }

    #[inline]
    fn undefined(&self, cx: Cx<'a>) -> Option<Undefined> {
        self.source.undefined(cx)
    }

    /// A long row of links is left to the index, as it would be scanned.
    #[inline]
    fn look_up<W: Repr<'a>>(&self, wanted: Option<&W>, cx: Cx<'a>) -> Option<bool> {
        if self.source.scans_to_look_up() { None } else { self.source.look_up(wanted, cx) }
    }
}
