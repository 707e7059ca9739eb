//! Passes winning replies from one engine to others on the same view.
//!
//! Any moves are legal, so they need no proof. Engines on several cores thus refine together, and
//! one that had to drop its memory starts again from its latest replies.

use super::hard_calls::HardCalls;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

const REPLIES_KEPT: usize = 64;

/// For some blocks of the second player: the index, and the value of each variable.
pub(super) type Reply = Vec<(usize, Vec<bool>)>;

#[derive(Clone, Debug, Default)]
pub struct Board {
    posts: Arc<Mutex<Posts>>,
    pub(super) hard_calls: HardCalls,
}

/// A board, and the number by which the other engines on it know this one.
#[derive(Clone, Copy)]
pub struct Seat<'a> {
    pub board: &'a Board,
    pub lane: usize,
}

#[derive(Debug, Default)]
struct Posts {
    members: u64,
    count: u64,
    /// Each with its author.
    latest: VecDeque<(u64, Reply)>,
}

pub(super) struct Member {
    board: Board,
    id: u64,
    /// The number of posts when it last looked.
    seen: u64,
}

impl Board {
    pub(super) fn join(&self) -> Member {
        let id = self.with(|posts| {
            posts.members += 1;
            posts.members
        });
        Member { board: self.clone(), id, seen: 0 }
    }

    fn with<T>(&self, work: impl FnOnce(&mut Posts) -> T) -> T {
        work(&mut self.posts.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Member {
    pub fn post(&self, reply: Reply) {
        self.board.with(|posts| {
            if posts.latest.iter().any(|post| post.1 == reply) {
                return;
            }
            posts.count += 1;
            posts.latest.push_back((self.id, reply));
            posts.latest.drain(..posts.latest.len().saturating_sub(REPLIES_KEPT));
        });
    }

    /// What others have posted since the last call.
    pub fn news(&mut self) -> Vec<Reply> {
        self.board.with(|posts| {
            let count = posts.count - std::mem::replace(&mut self.seen, posts.count);
            let new = posts.latest.iter().rev().take(count as usize);
            new.filter(|post| post.0 != self.id).map(|post| post.1.clone()).collect()
        })
    }
}
