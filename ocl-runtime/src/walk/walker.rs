//! The walk itself, with bounded stack and through cycles.

use alloc::collections::VecDeque;
use core::any::TypeId;

use super::Root;
use crate::{
    Reason,
    context::{Cx, HashSet, Way},
    limits,
    memory::{Erased, Rare},
    meta::{Property, parts::Step},
    outcome::{Flow, Stop},
    report::{Segment, Trail},
    value::{Instance, Neighbours, Reads, Reflect},
};

/// An object whose fields can be walked.
pub trait Walkable: Reflect {
    /// Walks the fields, inherited ones included.
    fn walk_fields<'a>(&'a self, cx: Cx<'a>, walker: &mut Walker<'a, '_>) -> Flow;
}

/// Walks a value of one Rust type.
pub type Walk<'a> = for<'f> fn(Erased<'a>, Cx<'a>, &mut Walker<'a, 'f>) -> Flow;

/// A field of an object.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub(crate) value: Erased<'a>,
    pub(crate) access: &'a Access<'a>,
}

/// What can be done with a field of one Rust type.
pub struct Access<'a> {
    pub reads: Reads<'a>,
    /// Absent if it holds no objects.
    pub walk: Option<Walk<'a>>,
    /// For a collection of objects. Most nodes of a tree are leaves, which this lets a walk pass over.
    pub is_empty: Option<fn(&Erased<'a>) -> bool>,
}

pub enum Event<'a> {
    /// With whether its invariants hold, if the walk checks them.
    Object(Instance<'a>, bool),
    /// Objects that were all reached in this way, if the walk wants `neighbours`.
    Objects(Neighbours<'a>, Way),
    /// A cell or lock with objects in it could not be opened.
    Unreadable(Reason),
}

/// What a walk does, and which objects it tells of.
#[derive(Clone, Copy)]
pub struct Wants {
    pub all: bool,
    pub with_id: bool,
    /// Whether it checks invariants, and tells of each object that breaks one.
    pub broken: bool,
    /// Whether the trail is kept.
    pub paths: bool,
    /// Whether objects are used after the walk has left them.
    pub keeps: bool,
    /// Whether it tells of the next object once the scope has been walked, whatever that is.
    pub scope: bool,
    /// Whether it tells at once of objects that lie side by side.
    pub neighbours: bool,
    /// Whether what is shared is walked once more, if a sensitive field leads to it.
    pub secrets: bool,
}

impl Wants {
    pub const ALL: Self = Self {
        all: true,
        with_id: true,
        broken: false,
        paths: false,
        keeps: false,
        scope: false,
        neighbours: false,
        secrets: false,
    };
    pub const PATHS: Self = Self { paths: true, ..Self::ALL };

    pub const fn keeping(self) -> Self {
        Self { keeps: true, ..self }
    }
}

/// What the handler of an event can see of the walk, and change.
pub struct Course {
    pub wants: Wants,
    /// The way to the value at hand.
    pub trail: Trail,
}

type OnEvent<'a, 'f> = &'f mut dyn FnMut(Event<'a>, &mut Course) -> Flow;

pub struct Walker<'a, 'f> {
    on_event: OnEvent<'a, 'f>,
    course: Course,
    cx: Cx<'a>,
    depth: usize,
    /// The objects so far. The scope is found by the same walk, so this hints at their numbers.
    count: usize,
    graph: Rare<Graph<'a>>,
    /// The addresses of the only objects that matter, ascending; empty if all do.
    sought: &'f [usize],
    /// Whether it only scouts for another walk, and so follows no pointer that may be shared.
    is_scout: bool,
}

/// What a shallow tree of owned values does not need.
#[derive(Default)]
struct Graph<'a> {
    /// What shared pointers have led to.
    seen: HashSet<usize>,
    /// What references have led to. One can point to a first field, or to a part of a slice, so it
    /// is known by its size and type as well. So is a value of another crate, by its description.
    referenced: HashSet<(usize, usize, TypeId)>,
    /// What lies too deep for the stack.
    deep: Waiting<'a>,
    /// What lies behind a pointer that does not own it. It comes after all else, so that an object
    /// is reported at the path of its owner.
    lent: Waiting<'a>,
}

type Waiting<'a> = VecDeque<(Trail, Walk<'a>, Erased<'a>, Cx<'a>)>;

impl<'a, 'f> Walker<'a, 'f> {
    pub(crate) fn new(cx: Cx<'a>, wants: Wants, on_event: OnEvent<'a, 'f>) -> Self {
        let course = Course { wants, trail: Trail::default() };
        Self {
            on_event,
            course,
            cx,
            depth: 0,
            count: 0,
            graph: Rare::new(),
            sought: &[],
            is_scout: false,
        }
    }

    /// Lets the walk pass over objects that are at none of these addresses, which ascend.
    pub(crate) fn seeking(self, sought: &'f [usize]) -> Self {
        Self { sought, ..self }
    }

    /// The number of bytes from `start` on in which nothing is sought.
    pub(crate) fn gap_at(&self, start: usize) -> usize {
        let next = self.sought.get(self.sought.partition_point(|address| *address < start));
        next.map_or(if self.sought.is_empty() { 0 } else { usize::MAX }, |next| next - start)
    }

    /// Whether this walk must go through a value. Where a step of the path costs much, it pays to ask.
    pub(crate) fn may_find(&self, walk: Walk<'a>, value: Erased<'a>, cx: Cx<'a>) -> bool {
        let mut on_event = |event, _: &mut Course| match event {
            Event::Object(object, _) if self.sought.binary_search(&object.address()).is_err() => {
                Ok(())
            }
            _ => Err(Stop::Done),
        };
        let mut scout = Walker { is_scout: true, ..Walker::new(cx, Wants::ALL, &mut on_event) };
        self.sought.is_empty()
            || walk(value, cx, &mut scout).is_err()
            || scout.graph.get().is_some()
    }

    /// Walks all that `root` reaches.
    pub(crate) fn run(&mut self, root: &'a dyn Root) -> Flow {
        root.walk(self)?;
        while self.graph.get().is_some()
            && let Graph { deep, lent, .. } = self.graph.made_mut()
            && let Some((trail, walk, value, cx)) = deep.pop_front().or_else(|| lent.pop_front())
        {
            self.course.trail = trail;
            walk(value, cx, self)?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn cx(&self) -> Cx<'a> {
        self.cx
    }

    #[inline]
    pub(crate) fn wants(&self) -> Wants {
        self.course.wants
    }

    /// Whether an object may have been visited twice: once in its owner, once through a pointer.
    pub(crate) fn may_have_repeated(&self) -> bool {
        self.graph.get().is_some_and(|graph| graph.seen.len() + graph.referenced.len() > 0)
    }

    /// The context for the next object.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn numbered(&mut self, cx: Cx<'a>) -> Cx<'a> {
        self.count += 1;
        cx.at(cx.way.numbered(self.count - 1))
    }

    /// Tells of an object, if that is wanted.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn found(&mut self, object: Instance<'a>, has_id: bool, holds: bool) -> Flow {
        let wants = self.course.wants;
        if holds
            && !(if has_id { wants.with_id } else { wants.all })
            && !(wants.scope && self.cx.state().has_scope.get())
        {
            return Ok(());
        }
        (self.on_event)(Event::Object(object, holds), &mut self.course)
    }

    pub(crate) fn found_all(&mut self, objects: Neighbours<'a>, cx: Cx<'a>) -> Flow {
        self.count += objects.len();
        (self.on_event)(Event::Objects(objects, cx.way), &mut self.course)
    }

    /// Visits an object of any class, and walks its fields.
    pub(crate) fn object(&mut self, whole: &'a dyn Walkable, cx: Cx<'a>) -> Flow {
        let cx = self.numbered(cx);
        let mut object = Instance { whole, way: cx.way };
        if cx.is_tracking() {
            object.way = object.placed_by_id(cx);
        }
        let holds = !self.course.wants.broken || object.holds(cx);
        self.found(
            object,
            self.course.wants.all
                || (self.course.wants.with_id && whole.class().with_id().is_some()),
            holds,
        )?;
        whole.walk_fields(cx.at(object.way), self)
    }

    /// Walks a field that may hold objects.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(crate) fn field(&mut self, property: &Property, field: Field<'a>, cx: Cx<'a>) -> Flow {
        let Some(walk) = field.access.walk else { return Ok(()) };
        if self.course.wants.paths || self.depth >= limits::WALK_DEPTH {
            return self.field_with_care(property, walk, field.value, cx);
        }
        let depth = self.depth;
        self.depth = depth + 1;
        let flow = walk(field.value, cx, self);
        self.depth = depth;
        flow
    }

    #[inline(never)]
    fn field_with_care(
        &mut self,
        property: &Property,
        walk: Walk<'a>,
        value: Erased<'a>,
        cx: Cx<'a>,
    ) -> Flow {
        let own = [Step::Field(property.name())];
        self.within(
            property.__parts.steps.unwrap_or(&own),
            property.is_sensitive(),
            &mut |walker| {
                if walker.depth >= limits::WALK_DEPTH {
                    return walker.put_off(true, walk, value, cx);
                }
                walker.depth += 1;
                let flow = walk(value, cx, walker);
                walker.depth -= 1;
                flow
            },
        )
    }

    /// Runs `walk` with `steps` added to the path.
    pub(crate) fn within(
        &mut self,
        steps: &[Step],
        sensitive: bool,
        walk: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow {
        if !self.course.wants.paths {
            return walk(self);
        }
        let mark = self.course.trail.enter(steps.iter().map(|step| (*step).into()), sensitive);
        let flow = walk(self);
        self.course.trail.leave(mark);
        flow
    }

    /// Walks one element of a collection, on a walk with paths. `segment` is told whether that is
    /// inside a sensitive field.
    pub(crate) fn step(
        &mut self,
        segment: &dyn Fn(bool) -> Segment,
        walk: &mut dyn FnMut(&mut Self) -> Flow,
    ) -> Flow {
        let segment = segment(self.course.trail.is_secret());
        let mark = self.course.trail.enter([segment].into_iter(), false);
        let flow = walk(self);
        self.course.trail.leave(mark);
        flow
    }

    /// What the walk knows a target by.
    fn key(&self, address: usize) -> usize {
        if self.course.wants.secrets && self.course.trail.is_secret() { !address } else { address }
    }

    /// Whether no shared pointer has led to this address before.
    pub(crate) fn is_first_at(&mut self, address: usize) -> bool {
        let key = self.key(address);
        self.graph.made_mut().seen.insert(key) && !self.is_scout
    }

    /// The same for what has this address and size, and is read as `ty`.
    pub(crate) fn is_first_as(&mut self, (address, size): (usize, usize), ty: TypeId) -> bool {
        let key = (self.key(address), size, ty);
        self.graph.made_mut().referenced.insert(key) && !self.is_scout
    }

    /// Walks a `Weak` to this address.
    pub(crate) fn weak(
        &mut self,
        address: usize,
        walk: Walk<'a>,
        weak: Erased<'a>,
        cx: Cx<'a>,
    ) -> Flow {
        match self.graph.get() {
            Some(graph) if graph.seen.contains(&self.key(address)) => Ok(()),
            _ if self.course.wants.paths => self.put_off(false, walk, weak, cx),
            _ => walk(weak, cx, self),
        }
    }

    /// Walks what a reference points to, which has this address and size.
    pub(crate) fn referenced(
        &mut self,
        extent: (usize, usize),
        description: Option<TypeId>,
        walk: Walk<'a>,
        target: Erased<'a>,
        cx: Cx<'a>,
    ) -> Flow {
        if !self.is_first_as(extent, description.unwrap_or_else(|| target.type_id())) {
            Ok(())
        } else if self.depth > 0 && self.course.wants.paths {
            self.put_off(false, walk, target, cx)
        } else {
            walk(target, cx, self)
        }
    }

    pub(crate) fn unreadable(&mut self, reason: Reason) -> Flow {
        (self.on_event)(Event::Unreadable(reason), &mut self.course)
    }

    /// Ends the walk of what was opened when there were this many guards.
    #[inline]
    pub(crate) fn close(&mut self, guards: usize) {
        if self.course.wants.keeps {
            self.cx.arena.keep_guards()
        } else {
            self.cx.arena.release_to(guards)
        }
    }

    #[cold]
    fn put_off(&mut self, is_owned: bool, walk: Walk<'a>, value: Erased<'a>, cx: Cx<'a>) -> Flow {
        self.cx.arena.keep_guards();
        let trail = self.course.trail.fork();
        let Graph { deep, lent, .. } = self.graph.made_mut();
        (if is_owned { deep } else { lent }).push_back((trail, walk, value, cx));
        Ok(())
    }
}
