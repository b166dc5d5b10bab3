//! Walking from a value to every object that it reaches, with bounded stack and through cycles.

use alloc::{boxed::Box, collections::VecDeque};

use crate::{
    OclModel, Reason,
    data::{HashSet, Instance, Obj},
    eval::{Cx, Flow, Rare, Try},
    limits,
    model::Class,
    report::{Segment, Trail},
};

/// What a walk does with the objects that it finds.
pub trait Visitor<'a>: Sized {
    fn object<C: Class<Data = C>>(&mut self, object: Obj<'a, C>) -> Flow;

    /// A cell or lock with objects in it could not be opened.
    fn unreadable(&mut self, reason: Reason) -> Flow;

    /// Whether the trail is kept.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_paths(&self) -> bool {
        false
    }

    /// The way to the value at hand, if it is kept.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn trail(&mut self) -> Option<&mut Trail> {
        None
    }

    /// Whether objects are used after the walk has left them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keeps_objects(&self) -> bool {
        false
    }
}

pub enum Event<'a> {
    Object(Instance<'a>),
    Unreadable(Reason),
}

type OnEvent<'a, 'f> = &'f mut dyn FnMut(Event<'a>, &mut Trail) -> Flow;

/// The visitor for every purpose but the fastest, so that a model is walked by two copies of code.
pub struct Dynamic<'a, 'f> {
    on_event: OnEvent<'a, 'f>,
    trail: Trail,
    paths: bool,
    keeps: bool,
}

impl<'a, 'f> Dynamic<'a, 'f> {
    pub(crate) fn new(on_event: OnEvent<'a, 'f>) -> Self {
        Self { on_event, trail: Trail::default(), paths: false, keeps: false }
    }

    pub(crate) fn keeping(on_event: OnEvent<'a, 'f>) -> Self {
        Self { keeps: true, ..Self::new(on_event) }
    }

    pub(crate) fn with_paths(self) -> Self {
        Self { paths: true, ..self }
    }
}

impl<'a> Visitor<'a> for Dynamic<'a, '_> {
    #[inline]
    fn object<C: Class<Data = C>>(&mut self, object: Obj<'a, C>) -> Flow {
        (self.on_event)(Event::Object(object.instance), &mut self.trail)
    }

    fn unreadable(&mut self, reason: Reason) -> Flow {
        (self.on_event)(Event::Unreadable(reason), &mut self.trail)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_paths(&self) -> bool {
        self.paths
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn trail(&mut self) -> Option<&mut Trail> {
        self.paths.then_some(&mut self.trail)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keeps_objects(&self) -> bool {
        self.keeps
    }
}

/// A step of the path to a field, as serde names it.
#[derive(Clone, Copy)]
pub enum Step {
    Field(&'static str),
    Index(usize),
}

type Later<'a, V> = Box<dyn FnOnce(&mut Walker<'a, V>) -> Flow + 'a>;

pub struct Walker<'a, V> {
    pub(crate) visitor: V,
    cx: Cx<'a>,
    depth: usize,
    graph: Rare<Graph<'a, V>>,
}

/// What a shallow tree of owned values does not need.
struct Graph<'a, V> {
    /// What shared pointers have led to.
    seen: HashSet<usize>,
    /// What references have led to. One can point to a first field, so it is known by its type as well.
    referenced: HashSet<(usize, usize)>,
    /// What lies too deep for the stack, or behind a pointer that does not own it. The latter
    /// waits so that an object is reported at the path of its owner.
    later: VecDeque<(Trail, Later<'a, V>)>,
}

impl<V> Default for Graph<'_, V> {
    fn default() -> Self {
        Self { seen: HashSet::default(), referenced: HashSet::default(), later: VecDeque::new() }
    }
}

impl<'a, V: Visitor<'a>> Walker<'a, V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn new(cx: Cx<'a>, visitor: V) -> Self {
        Self { visitor, cx, depth: 0, graph: Rare::new() }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn cx(&self) -> Cx<'a> {
        self.cx
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn has_paths(&self) -> bool {
        self.visitor.has_paths()
    }

    /// Whether an object may have been visited twice: once in its owner, once through a pointer.
    pub(crate) fn may_have_repeated(&self) -> bool {
        self.graph.get().is_some_and(|graph| graph.seen.len() + graph.referenced.len() > 0)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn root<T: OclModel + ?Sized>(&mut self, root: &'a T) -> Flow {
        root.ocl_walk(self.cx.at_address(root), self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn has_put_off(&self) -> bool {
        self.graph.get().is_some_and(|graph| !graph.later.is_empty())
    }

    /// Walks what was put off.
    pub(crate) fn finish(&mut self) -> Flow {
        if !self.has_put_off() {
            return Ok(());
        }
        while let Some((trail, walk)) = self.graph.made_mut().later.pop_front() {
            if let Some(current) = self.visitor.trail() {
                *current = trail;
            }
            walk(self)?;
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn object<C: Class<Data = C>>(&mut self, data: &'a C, cx: Cx<'a>) -> Flow {
        let object = Obj::new(data, cx);
        self.visitor.object(object)?;
        if !C::HAS_PARTS {
            return Ok(());
        }
        if self.depth >= limits::WALK_DEPTH {
            let cx = object.cx();
            self.put_off(move |walker| C::parts(data, cx, walker));
            return Ok(());
        }
        self.depth += 1;
        let flow = C::parts(data, object.cx(), self);
        self.depth -= 1;
        flow
    }

    /// Walks field `index` of class `C`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn field<C: Class, F: OclModel>(
        &mut self,
        index: usize,
        steps: &[Step],
        field: &'a F,
        cx: Cx<'a>,
    ) -> Flow {
        if !F::HAS_OBJECTS {
            return Ok(());
        }
        let sensitive = C::CLASS.__parts.properties[index].__parts.sensitive;
        self.within(
            steps,
            sensitive,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |walker| field.ocl_walk(cx.at_field(C::CLASS.number(), index), walker),
        )
    }

    /// Runs `walk` with `steps` added to the path.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn within(
        &mut self,
        steps: &[Step],
        sensitive: bool,
        walk: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        let mark = self.visitor.trail().map(|trail| trail.enter(steps, sensitive));
        let flow = walk(self);
        if let Some((mark, trail)) = mark.zip(self.visitor.trail()) {
            trail.leave(mark);
        }
        flow
    }

    /// Runs `walk` for one element. `segment` is told whether that is inside a sensitive field.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn step(
        &mut self,
        segment: impl FnOnce(bool) -> Segment,
        walk: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        let mark = self.visitor.trail().map(|trail| trail.push(segment));
        let flow = walk(self);
        if let Some((mark, trail)) = mark.zip(self.visitor.trail()) {
            trail.leave(mark);
        }
        flow
    }

    /// Walks what an `Rc` or `Arc` points to, unless another one has led there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn shared<T: OclModel + ?Sized>(
        &mut self,
        target: &'a T,
        only: bool,
        cx: Cx<'a>,
    ) -> Flow {
        if only || self.graph.made_mut().seen.insert(core::ptr::from_ref(target).addr()) {
            target.ocl_walk(cx, self)
        } else {
            Ok(())
        }
    }

    #[inline]
    pub(crate) fn weak<T: OclModel + 'a>(
        &mut self,
        address: usize,
        upgrade: impl FnOnce() -> Option<(&'a T, Cx<'a>)> + 'a,
    ) -> Flow {
        if self.graph.get().is_some_and(|graph| graph.seen.contains(&address)) {
            return Ok(());
        }
        self.after_owners(move |walker| {
            walker.releasing(|walker| {
                upgrade().map_or(Ok(()), |(target, cx)| walker.shared(target, false, cx))
            })
        })
    }

    #[inline]
    pub(crate) fn referenced<T: OclModel + ?Sized>(&mut self, target: &'a T, cx: Cx<'a>) -> Flow {
        let kind = core::any::type_name::<T>().as_ptr().addr()
            ^ size_of_val(target).rotate_left(usize::BITS / 2);
        if !self.graph.made_mut().referenced.insert((core::ptr::from_ref(target).addr(), kind)) {
            return Ok(());
        }
        if self.depth == 0 {
            return target.ocl_walk(cx, self);
        }
        self.after_owners(move |walker| target.ocl_walk(cx, walker))
    }

    /// Walks the content of a cell or lock, which stays open only that long.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn opened<T: OclModel + 'a>(
        &mut self,
        cx: Cx<'a>,
        open: impl FnOnce() -> Try<&'a T>,
    ) -> Flow {
        self.releasing(|walker| match open() {
            Ok(content) => content.ocl_walk(cx.inside(content), walker),
            Err(reason) => walker.visitor.unreadable(reason),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn releasing(&mut self, walk: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let cx = self.cx;
        cx.scoped(|| {
            let flow = walk(self);
            if self.visitor.keeps_objects() {
                cx.pin();
            }
            flow
        })
    }

    #[inline]
    fn after_owners(&mut self, walk: impl FnOnce(&mut Self) -> Flow + 'a) -> Flow {
        if !self.has_paths() {
            return walk(self);
        }
        self.put_off(walk);
        Ok(())
    }

    #[cold]
    fn put_off(&mut self, walk: impl FnOnce(&mut Self) -> Flow + 'a) {
        self.cx.pin();
        let trail = self.visitor.trail().map(|trail| trail.fork()).unwrap_or_default();
        self.graph.made_mut().later.push_back((trail, Box::new(walk)));
    }
}
