//! The record of how each clause was derived.

use super::cover::Cube;
use super::outline::Outline;
use super::problem::Problem;
use super::step_id::StepId;
use super::trail::Trail;
use formula::{Lit, Player};
use support::resolution::Resolvent;

/// Takes each step of a proof as it is made: its number, which counts from 1, the literals of its
/// clause or cube, and the numbers of up to two antecedents.
pub type StepSink<'a> = &'a mut dyn FnMut(u64, &[Lit], &[u64]);

pub(super) struct Stream<'a> {
    sink: StepSink<'a>,
    count: u32,
    /// The step of the resolvent.
    current: StepId,
    is_derived_last: bool,
    lits: Vec<Lit>,
}

pub(super) enum Trace<'a> {
    Off,
    Outline(Outline),
    Stream(Stream<'a>),
}

impl<'a> Trace<'a> {
    pub fn streaming(sink: StepSink<'a>) -> Trace<'a> {
        Trace::Stream(Stream {
            sink,
            count: 0,
            current: StepId(0),
            is_derived_last: false,
            lits: Vec::new(),
        })
    }

    /// Whether the step numbers may run out during the next round of learning.
    pub fn is_full(&self) -> bool {
        match self {
            Trace::Off => false,
            Trace::Outline(outline) => outline.len() > 1 << 31,
            Trace::Stream(stream) => stream.count > 3 << 30,
        }
    }

    pub fn axiom(&mut self, problem: &Problem, index: usize) -> StepId {
        match self {
            Trace::Off => StepId(0),
            Trace::Outline(outline) => outline.add_axiom(index),
            Trace::Stream(stream) => {
                stream.write(problem.owners[index], problem.axioms[index].iter().copied(), &[])
            }
        }
    }

    /// The step of the reduced cube.
    pub fn cube(&mut self, cube: &Cube, trail: &Trail) -> StepId {
        match self {
            Trace::Off => StepId(0),
            Trace::Outline(outline) => outline.add_cube(cube.clone(), trail),
            Trace::Stream(stream) => {
                let is_reduced = |lit: &&Lit| {
                    trail.level(**lit) >= cube.reduced_from && trail.owner(**lit) == Player::Exists
                };
                let reduced = trail.lits.iter().filter(is_reduced).map(|&lit| !lit);
                let kept = cube.clause.iter().copied();
                let whole = stream.write(Player::Forall, kept.clone().chain(reduced), &[]);
                stream.write(Player::Forall, kept, &[whole])
            }
        }
    }

    /// Starts a chain. `is_reduced` tells that `resolvent` is shorter than the clause of `first`.
    pub fn start(&mut self, first: StepId, resolvent: &Resolvent, is_reduced: bool) {
        match self {
            Trace::Off => {}
            Trace::Outline(outline) => {
                outline.open_chain.clear();
                outline.open_chain.push((Lit::from_index(0), first));
            }
            Trace::Stream(stream) if is_reduced => stream.write_resolvent(resolvent, &[first]),
            Trace::Stream(stream) => stream.current = first,
        }
    }

    #[inline]
    pub fn resolve(&mut self, pivot: Lit, reason: StepId, resolvent: &Resolvent) {
        match self {
            Trace::Off => {}
            Trace::Outline(outline) => outline.open_chain.push((pivot, reason)),
            Trace::Stream(stream) => stream.write_resolvent(resolvent, &[stream.current, reason]),
        }
    }

    /// Ends the chain, and returns the step of its result.
    pub fn finish(&mut self) -> StepId {
        match self {
            Trace::Off => StepId(0),
            Trace::Outline(outline) => outline.close_chain(),
            Trace::Stream(stream) => stream.current,
        }
    }

    /// Ends the last chain. A stream ends with a derived empty step, which checkers expect.
    pub fn conclude(&mut self, last: &Resolvent) -> StepId {
        let step = self.finish();
        if let Trace::Stream(stream) = self
            && !(stream.lits.is_empty() && stream.is_derived_last)
        {
            stream.write(last.player(), std::iter::empty(), &[step]);
        }
        step
    }
}

impl Stream<'_> {
    fn write_resolvent(&mut self, resolvent: &Resolvent, antecedents: &[StepId]) {
        self.current = self.write(resolvent.player(), resolvent.lits(), antecedents);
    }

    fn write(&mut self, owner: Player, lits: impl Iterator<Item = Lit>, from: &[StepId]) -> StepId {
        self.lits.clear();
        self.lits.extend(lits.map(|lit| lit.negate_if(owner == Player::Forall)));
        let numbers = [0, 1].map(|place| from.get(place).map_or(0, |step| u64::from(step.0)));
        self.count += 1;
        self.is_derived_last = !from.is_empty();
        (self.sink)(u64::from(self.count), &self.lits, &numbers[..from.len()]);
        StepId(self.count)
    }
}
