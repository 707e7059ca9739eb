//! Bounded expansion of innermost universal variables. Only the clauses that a variable reaches
//! through later variables are copied (Bubeck and Kleine Büning, 2007).

use super::{ClauseId, Edit, Expand, Preprocessor, Technique, normalise};
use formula::{Level, Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most clauses that one expansion may add.
const COPY_LIMIT: usize = 2000;

/// Clauses that later variables connect.
struct Part {
    clauses: Vec<ClauseId>,
    vars: Vec<Var>,
}

impl Preprocessor<'_> {
    /// Expands the cheapest variables that share no part. Returns whether there was one.
    pub(super) fn expand_universals(&mut self, size_limit: usize) -> bool {
        if !self.techniques.has(Technique::Expansion) || self.is_done() {
            return false;
        }
        let universals = self
            .store
            .vars()
            .filter(|&var| self.store.occurs(var) && !self.store.is_existential(var.positive()));
        let mut universals: Vec<Var> = universals.collect();
        // The user is told the values of the outermost block, so it must stay.
        let innermost = universals.iter().map(|var| self.store.level(var.positive())).max();
        let Some(level) = innermost.filter(|&level| level > self.outer_move) else { return false };
        universals.retain(|var| self.store.level(var.positive()) == level);
        let (parts, part_of) = self.parts_after(level);
        let mut plans: Vec<(usize, Var, Vec<usize>)> = Vec::new();
        for var in universals {
            let clauses =
                [var.positive(), var.negative()].map(|lit| self.store.clauses_with(lit)).concat();
            let mut touched: Vec<usize> = clauses.iter().map(|clause| part_of[clause]).collect();
            touched.sort_unstable();
            touched.dedup();
            let size: usize = touched.iter().map(|&part| parts[part].clauses.len()).sum();
            plans.push((size - clauses.len(), var, touched));
        }
        plans.sort_unstable();
        let mut used = FxHashSet::default();
        let bound = COPY_LIMIT.min(2 * plans[0].0 + 50);
        for (cost, var, touched) in plans {
            let fits = cost <= bound && self.store.live_literal_count() < size_limit;
            if fits && touched.iter().all(|part| !used.contains(part)) {
                self.expand(var, &touched.iter().map(|&part| &parts[part]).collect::<Vec<_>>());
                used.extend(touched);
            }
        }
        self.settle();
        !used.is_empty()
    }

    /// The parts that the variables after `level` form, and the part of each clause in one.
    fn parts_after(&mut self, level: Level) -> (Vec<Part>, FxHashMap<ClauseId, usize>) {
        let (mut parts, mut part_of) = (Vec::new(), FxHashMap::default());
        let mut is_seen: Vec<bool> =
            self.store.levels.iter().map(|&other| other <= level).collect();
        for start in self.store.vars() {
            if std::mem::replace(&mut is_seen[start.index()], true) || !self.store.occurs(start) {
                continue;
            }
            let mut part = Part { clauses: Vec::new(), vars: vec![start] };
            let mut next = 0;
            while let Some(&var) = part.vars.get(next) {
                next += 1;
                for clause in [var.positive(), var.negative()]
                    .map(|lit| self.store.clauses_with(lit))
                    .concat()
                {
                    self.store.ticks += 2;
                    if part_of.insert(clause, parts.len()).is_none() {
                        part.clauses.push(clause);
                        let vars = self.store.lits(clause).iter().map(|lit| lit.var());
                        part.vars.extend(
                            vars.filter(|var| !std::mem::replace(&mut is_seen[var.index()], true)),
                        );
                    }
                }
            }
            parts.push(part);
        }
        (parts, part_of)
    }

    fn expand(&mut self, variable: Var, parts: &[&Part]) {
        self.note(Technique::Expansion);
        let vars = parts.iter().flat_map(|part| &part.vars);
        let twins: Vec<(Var, Var)> =
            vars.map(|&var| (var, self.add_variable(self.store.level(var.positive())))).collect();
        let twin_of: FxHashMap<Var, Var> = twins.iter().copied().collect();
        let rename =
            |lit: Lit| twin_of.get(&lit.var()).map_or(lit, |twin| twin.lit(lit.is_positive()));
        let mut expand = Expand { variable, twins, parts: Vec::new() };
        for &clause in parts.iter().flat_map(|part| &part.clauses) {
            let own = self.store.lits(clause).iter().copied().find(|lit| lit.var() == variable);
            let rest: Vec<Lit> =
                self.store.lits(clause).iter().copied().filter(|&lit| Some(lit) != own).collect();
            let for_false = match own {
                None => Some(clause),
                Some(lit) => lit.is_positive().then(|| self.store.insert(&rest)),
            };
            let for_true = (own != Some(variable.positive())).then(|| {
                let mut renamed: Vec<Lit> = rest.into_iter().map(rename).collect();
                normalise(&mut renamed);
                self.store.insert(&renamed)
            });
            if own.is_some() {
                self.store.remove(clause);
            }
            expand.parts.push((clause, [for_false, for_true]));
        }
        self.store.maybe_pure.extend(expand.twins.iter().flat_map(|&(old, twin)| [old, twin]));
        self.store.steps.push(Edit::Expand(Box::new(expand)));
    }
}
