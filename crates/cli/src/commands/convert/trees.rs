//! `qedbf convert` to the formats that can keep quantifiers inside the formula.

use crate::reading;
use files::Failure;
use formula::tree::{Occurrences, Tree};
use std::path::Path;

#[derive(clap::Args, Debug)]
#[group(id = "convert-trees")]
pub struct Args {
    /// Write QCIR with its quantifiers in place, and not prenexed
    #[arg(long, conflicts_with_all = ["cleansed", "prenex"])]
    non_prenex: bool,
    /// Write the negation normal form, with quantifiers moved inward, as QCIR or Limboole
    #[arg(long, conflicts_with_all = ["cleansed", "prenex"])]
    miniscope: bool,
}

impl Args {
    pub fn keeps_scopes(&self) -> bool {
        self.non_prenex || self.miniscope
    }

    /// The formula as it is written, unless an option changes it.
    pub fn read(&self, path: &Path) -> Result<Tree, Failure> {
        if reading::chosen().prenexing.is_some() {
            return Ok(Tree::of_formula(&reading::read_formula(path)?));
        }
        let mut tree = reading::read_tree(path)?.tree;
        if self.miniscope {
            tree.root = tree.forest.simplify(&mut Occurrences::new(tree.names.len()), tree.root);
            tree.body = tree.root;
        }
        Ok(tree)
    }
}
