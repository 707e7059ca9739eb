//! Move-to-front queues of variables, from which solvers take their decisions.

use formula::Var;

/// The ends of one queue. Its variables are linked in a [`Queues`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Queue {
    newest: Option<Var>,
    /// No newer variable is open.
    cursor: Option<Var>,
    cursor_stamp: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Link {
    older: Option<Var>,
    newer: Option<Var>,
}

/// The links of any number of queues. Each call for a variable must pass the same queue.
#[derive(Debug, Default)]
pub struct Queues {
    links: Vec<Link>,
    stamps: Vec<u64>,
    clock: u64,
}

impl Queues {
    /// Puts a new, open variable at the front.
    pub fn add(&mut self, queue: &mut Queue, var: Var) {
        let count = self.links.len().max(var.index() + 1);
        self.links.resize(count, Link::default());
        self.stamps.resize(count, 0);
        self.append(queue, var);
        self.reopen(queue, var);
    }

    /// The largest stamp so far.
    pub fn clock(&self) -> u64 {
        self.clock
    }

    /// Larger for a variable that came to the front later.
    #[inline]
    pub fn stamp(&self, var: Var) -> u64 {
        self.stamps[var.index()]
    }

    /// If `var` is open, `reopen` must follow.
    #[inline]
    pub fn move_to_front(&mut self, queue: &mut Queue, var: Var) {
        let Link { older, newer: Some(newer) } = self.links[var.index()] else {
            return self.renew_stamp(var);
        };
        if queue.cursor == Some(var) {
            self.point_at(queue, newer);
        }
        self.links[newer.index()].older = older;
        if let Some(older) = older {
            self.links[older.index()].newer = Some(newer);
        }
        self.append(queue, var);
    }

    /// Notes that `var` has no value any more.
    #[inline]
    pub fn reopen(&self, queue: &mut Queue, var: Var) {
        if self.stamp(var) > queue.cursor_stamp {
            self.point_at(queue, var);
        }
    }

    /// The open variable nearest to the front.
    #[inline]
    pub fn next_open(
        &self,
        queue: &mut Queue,
        mut is_open: impl FnMut(Var) -> bool,
    ) -> Option<Var> {
        let mut vars = std::iter::successors(queue.cursor, |var| self.links[var.index()].older);
        queue.cursor = vars.find(|&var| is_open(var));
        queue.cursor_stamp = queue.cursor.map_or(0, |var| self.stamp(var));
        queue.cursor
    }

    #[inline]
    fn point_at(&self, queue: &mut Queue, var: Var) {
        (queue.cursor, queue.cursor_stamp) = (Some(var), self.stamp(var));
    }

    #[inline]
    fn append(&mut self, queue: &mut Queue, var: Var) {
        self.links[var.index()] = Link { older: queue.newest, newer: None };
        if let Some(older) = queue.newest.replace(var) {
            self.links[older.index()].newer = Some(var);
        }
        self.renew_stamp(var);
    }

    #[inline]
    fn renew_stamp(&mut self, var: Var) {
        self.clock += 1;
        self.stamps[var.index()] = self.clock;
    }
}
