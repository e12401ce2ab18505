//! Occlusion queries: section 4.1.7.
//!
//! The driver's own query runs only during a flush, so that it counts none of the host's draws.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::answer::one;
use super::batch::Step;
use super::error::{Checked, UNKNOWN_NAME, bad_enum, bad_operation, require};
use super::names::Names;
use super::{Answer, Legacy, gl};
use crate::backend::{Counter, Error, Feature, Frame};

/// The samples between one `begin_query` and its `end_query`.
#[derive(Default)]
pub(super) struct Tally {
    /// One for each flush, until it is read.
    counters: RefCell<Vec<Counter>>,
    samples: Cell<u32>,
}

impl Tally {
    fn collect(&self) -> u32 {
        let add = |sum: u32, counter: Counter| sum.saturating_add(counter.samples());
        self.samples.set(self.counters.take().into_iter().fold(self.samples.get(), add));
        self.samples.get()
    }
}

#[derive(Default)]
pub(super) struct Occlusion {
    queries: Names<Rc<Tally>>,
    /// The query that has begun, or 0.
    current: u32,
    /// The tally that the last flush left off in.
    counting: Option<Rc<Tally>>,
}

impl Occlusion {
    pub(super) fn resume(&self, frame: &mut Frame) -> Result<(), Error> {
        /// A query that is never ended must not keep a counter for each flush.
        const MOST_COUNTERS: usize = 256;
        let Some(tally) = &self.counting else { return Ok(()) };
        if tally.counters.borrow().len() >= MOST_COUNTERS {
            tally.collect();
        }
        frame.start_counting().map(|counter| tally.counters.borrow_mut().push(counter))
    }

    pub(super) fn pause(&self, frame: &mut Frame) {
        if self.counting.is_some() {
            frame.stop_counting();
        }
    }

    pub(super) fn count_in(
        &mut self,
        tally: Option<Rc<Tally>>,
        frame: &mut Frame,
    ) -> Result<(), Error> {
        self.pause(frame);
        self.counting = tally;
        self.resume(frame)
    }
}

fn check_target(target: u32) -> Checked {
    require(target == gl::SAMPLES_PASSED, bad_enum("the target is SAMPLES_PASSED"))
}

/// Occlusion queries.
impl Legacy {
    /// `glGenQueries`.
    pub fn gen_queries(&mut self, names: &mut [u32]) {
        self.outside("gen_queries", |this| {
            names.fill_with(|| this.occlusion.queries.fresh());
            Ok(())
        });
    }

    /// `glIsQuery`.
    pub fn is_query(&mut self, name: u32) -> bool {
        self.outside("is_query", |this| Ok(this.occlusion.queries.objects.contains_key(&name)))
            == Some(true)
    }

    /// `glDeleteQueries`. One that has begun is ended.
    pub fn delete_queries(&mut self, names: &[u32]) {
        self.outside("delete_queries", |Self { occlusion, queue, .. }| {
            for name in names {
                if occlusion.queries.objects.remove(name).is_some() && *name == occlusion.current {
                    occlusion.current = 0;
                    queue.steps.push(Step::Count(None));
                }
            }
            Ok(())
        });
    }

    /// `glBeginQuery`.
    pub fn begin_query(&mut self, target: u32, name: u32) {
        self.listed("begin_query", move |Self { occlusion, queue, .. }| {
            check_target(target)?;
            require(name != 0, bad_operation("no query is named 0"))?;
            require(occlusion.current == 0, bad_operation("another query has not ended"))?;
            let tally = Rc::<Tally>::default();
            occlusion.queries.objects.insert(name, Rc::clone(&tally));
            occlusion.current = name;
            queue.steps.push(Step::Count(Some(tally)));
            Ok(())
        });
    }

    /// `glEndQuery`.
    pub fn end_query(&mut self, target: u32) {
        self.listed("end_query", move |Self { occlusion, queue, .. }| {
            check_target(target)?;
            require(
                std::mem::take(&mut occlusion.current) != 0,
                bad_operation("there was no begin_query"),
            )?;
            queue.steps.push(Step::Count(None));
            Ok(())
        });
    }

    /// `glGetQueryiv`. `QUERY_COUNTER_BITS` is 0 on a device that cannot count.
    pub fn query_query(&mut self, target: u32, name: u32) -> Answer {
        self.ask("query_query", |this| {
            check_target(target)?;
            match name {
                gl::CURRENT_QUERY => Ok(one(this.occlusion.current)),
                gl::QUERY_COUNTER_BITS => {
                    Ok(one(if this.has(Feature::OcclusionQuery) { 32 } else { 0 }))
                }
                _ => Err(UNKNOWN_NAME),
            }
        })
    }

    /// `glGetQueryObjectiv`. It flushes into `frame` and waits, so the result is always available.
    ///
    /// # Errors
    /// Those of [`Legacy::flush_into`]. The query can then be asked again.
    pub fn query_query_object(
        &mut self,
        frame: &mut Frame,
        query: u32,
        name: u32,
    ) -> Result<Answer, Error> {
        let tally = self.outside("query_query_object", |Self { occlusion, .. }| {
            let tally =
                occlusion.queries.objects.get(&query).filter(|_| query != occlusion.current);
            let tally = tally.ok_or(bad_operation("no query of that name has ended"))?;
            require(matches!(name, gl::QUERY_RESULT | gl::QUERY_RESULT_AVAILABLE), UNKNOWN_NAME)?;
            Ok(Rc::clone(tally))
        });
        let Some(tally) = tally else { return Ok(Answer::default()) };
        self.flush_into(frame)?;
        Ok(one(if name == gl::QUERY_RESULT { tally.collect() } else { gl::TRUE }))
    }
}
