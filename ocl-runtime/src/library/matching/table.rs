//! The positions of a source's elements, by the hashes of their keys.

use alloc::{vec, vec::Vec};

use crate::{context::Seed, library::keys::is_reliable, limits, outcome::Try, value::Met};

const NONE: u32 = u32::MAX;

pub struct JoinTable {
    pub seed: Seed,
    /// The first link in each bucket; their number is a power of two.
    buckets: Vec<u32>,
    /// One for each hash, in the order of the elements.
    links: Vec<Link>,
    /// The positions whose key is invalid, and those that no probe can find. Both ascend.
    unknown: Vec<u32>,
    excluded: Vec<u32>,
    elements: u32,
    met: Met,
    pub validity: Try<()>,
    pub tainted: bool,
}

struct Link {
    hash: u32,
    position: u32,
    /// The next link in the bucket.
    next: u32,
}

impl JoinTable {
    pub fn with_room(room: usize) -> Self {
        Self {
            seed: Seed::default(),
            buckets: Vec::new(),
            links: Vec::with_capacity(room),
            unknown: Vec::new(),
            excluded: Vec::new(),
            elements: 0,
            met: Met::default(),
            validity: Ok(()),
            tainted: false,
        }
    }

    pub fn len(&self) -> usize {
        self.elements as usize
    }

    /// Adds a hash of the element at hand.
    #[inline]
    pub fn add(&mut self, hash: u64) {
        self.links.push(Link { hash: hash as u32, position: self.elements, next: NONE });
    }

    /// Takes whether the element's key is valid, if it has one. False if the table is full.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn end_element(&mut self, is_valid: Option<bool>) -> bool {
        match is_valid {
            Some(true) => {}
            Some(false) => self.unknown.push(self.elements),
            None => self.excluded.push(self.elements),
        }
        self.elements += 1;
        self.len().max(self.links.len()) <= limits::ELEMENTS
    }

    pub fn finish(mut self, met: Met, validity: Try<()>, tainted: bool) -> Self {
        let mut buckets = vec![NONE; (self.links.len() * 2).next_power_of_two()];
        let mask = buckets.len() - 1;
        for (at, link) in self.links.iter_mut().enumerate().rev() {
            link.next = core::mem::replace(&mut buckets[link.hash as usize & mask], at as u32);
        }
        Self { buckets, met, validity, tainted, ..self }
    }
}

/// The positions whose keys may equal a probe, ascending.
pub struct Candidates<'t> {
    table: &'t JoinTable,
    hash: u32,
    link: u32,
    /// The least position that may still come.
    from: u32,
    /// What is left of `unknown`; for a search of all, of `excluded`.
    others: &'t [u32],
    all: Option<All>,
}

/// Why every element has to be tried.
#[derive(Clone, Copy, PartialEq)]
enum All {
    InvalidProbe,
    /// Its hash says nothing, but it can still decide.
    UnreliableProbe,
}

impl<'t> Candidates<'t> {
    /// `probe` is absent if it is invalid.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn new(table: &'t JoinTable, probe: Option<u64>, met: Met) -> Self {
        let all = match probe {
            Some(hash) if is_reliable(met.and(table.met)) => {
                let link = table.buckets[hash as usize & (table.buckets.len() - 1)];
                return Self {
                    table,
                    hash: hash as u32,
                    link,
                    from: 0,
                    others: &table.unknown,
                    all: None,
                };
            }
            Some(_) => All::UnreliableProbe,
            None => All::InvalidProbe,
        };
        Self { table, hash: 0, link: NONE, from: 0, others: &table.excluded, all: Some(all) }
    }

    /// With `decisive`, leaves out what can only be invalid.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn next(&mut self, decisive: bool) -> Option<usize> {
        let mut equal = NONE;
        while let Some(link) = self.table.links.get(self.link as usize) {
            if link.hash == self.hash && link.position >= self.from {
                equal = link.position;
                break;
            }
            self.link = link.next;
        }
        let at = if self.others.is_empty() && self.all.is_none() {
            equal
        } else {
            self.next_among_others(equal, decisive)
        };
        self.from = at.checked_add(1)?;
        Some(at as usize)
    }

    #[cold]
    fn next_among_others(&mut self, equal: u32, decisive: bool) -> u32 {
        self.others = &self.others[self.others.partition_point(|&at| at < self.from)..];
        match self.all {
            None if decisive => equal,
            None => self.others.first().map_or(equal, |&unknown| unknown.min(equal)),
            Some(All::InvalidProbe) if decisive => NONE,
            Some(_) => {
                let skipped = self
                    .others
                    .iter()
                    .zip(self.from..)
                    .take_while(|(excluded, at)| **excluded == *at)
                    .count();
                Some(self.from + skipped as u32)
                    .filter(|&at| at < self.table.elements)
                    .unwrap_or(NONE)
            }
        }
    }
}
