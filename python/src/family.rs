//! A formula and its copies, which take each other's literals.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

pub struct Kinship {
    /// The same for all copies, also in other processes.
    pub family: u64,
    /// This formula's own.
    pub id: u64,
    /// By the id of a relative: what its literals are here.
    pub images: HashMap<u64, HashMap<qedbf::Lit, qedbf::Lit>>,
}

impl Kinship {
    pub fn new(family: Option<u64>) -> Kinship {
        let id = RandomState::new().hash_one(std::process::id());
        Kinship { family: family.unwrap_or(id), id, images: HashMap::new() }
    }
}
