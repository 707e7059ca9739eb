//! The operations on BDDs. Each step of a recursion is paid for, and its result is cached.

use super::{AND_TAG, Abort, Bdd, Manager, Position, TICKS_PER_STEP};

impl Manager {
    pub fn literal(&mut self, position: Position, value: bool) -> Result<Bdd, Abort> {
        Ok(self.node(position, [Bdd::FALSE, Bdd::TRUE])?.negate_if(!value))
    }

    /// The disjunction of literals, which are sorted by position and have distinct variables.
    pub fn clause(&mut self, literals: &[(Position, bool)]) -> Result<Bdd, Abort> {
        literals.iter().try_rfold(Bdd::FALSE, |rest, &(position, value)| {
            self.step(0)?;
            self.node(position, if value { [rest, Bdd::TRUE] } else { [Bdd::TRUE, rest] })
        })
    }

    pub fn and(&mut self, f: Bdd, g: Bdd) -> Result<Bdd, Abort> {
        self.and_at(f, g, 0)
    }

    pub fn or(&mut self, f: Bdd, g: Bdd) -> Result<Bdd, Abort> {
        Ok(!self.and(!f, !g)?)
    }

    /// The conjunction, unless it takes more than `steps`.
    pub fn and_within(&mut self, f: Bdd, g: Bdd, steps: u64) -> Result<Option<Bdd>, Abort> {
        let limit = self.tick_limit;
        self.tick_limit = limit.min(self.ticks + steps * TICKS_PER_STEP);
        let result = self.and(f, g);
        self.tick_limit = limit;
        match result {
            Err(Abort::Ticks) if self.ticks <= limit => Ok(None),
            _ => result.map(Some),
        }
    }

    /// The conjunction with `variables` quantified existentially, in one pass.
    pub fn and_exists(&mut self, f: Bdd, g: Bdd, variables: &[Position]) -> Result<Bdd, Abort> {
        self.take_new_tag();
        for position in variables {
            self.quantified[position.index()] = self.tag;
        }
        self.last_quantified = variables.iter().copied().max().unwrap_or(Position(0));
        self.and_exists_at(f, g, 0)
    }

    /// The cofactors of `f` by any variable, for false and for true.
    pub fn restrictions(&mut self, f: Bdd, position: Position) -> Result<[Bdd; 2], Abort> {
        self.take_new_tag();
        Ok([self.restrict_at(f, position, false, 0)?, self.restrict_at(f, position, true, 0)?])
    }

    /// Adds to `values`, by position, those on one path from `f` to true that agrees with them.
    pub fn extend_to_model(&self, f: Bdd, values: &mut [Option<bool>]) {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut path = vec![(f, 0)];
        while let Some(&mut (f, ref mut tried)) = path.last_mut().filter(|top| top.0 != Bdd::TRUE) {
            if f == Bdd::FALSE || *tried == 2 {
                path.pop();
                continue;
            }
            let (child, value) = (self.children(f)[*tried], *tried == 1);
            *tried += 1;
            if values[self.top(f).index()] != Some(!value) && seen.insert(child) {
                path.push((child, 0));
            }
        }
        for &(f, tried) in path.iter().filter(|step| !step.0.is_constant()) {
            values[self.top(f).index()] = Some(tried == 2);
        }
    }

    fn and_at(&mut self, f: Bdd, g: Bdd, depth: u32) -> Result<Bdd, Abort> {
        let (f, g) = (f.min(g), f.max(g));
        if f == Bdd::FALSE || f == !g {
            return Ok(Bdd::FALSE);
        } else if f == Bdd::TRUE || f == g {
            return Ok(g);
        }
        let key = [f.0, g.0, AND_TAG];
        if let Some(result) = self.cached(key) {
            return Ok(result);
        }
        self.step(depth)?;
        let top = self.top(f).min(self.top(g));
        let ([f0, f1], [g0, g1]) = (self.cofactors(f, top), self.cofactors(g, top));
        let children = [self.and_at(f0, g0, depth + 1)?, self.and_at(f1, g1, depth + 1)?];
        let result = self.node(top, children)?;
        Ok(self.remember(key, result))
    }

    fn and_exists_at(&mut self, f: Bdd, g: Bdd, depth: u32) -> Result<Bdd, Abort> {
        let (f, g) = (f.min(g), f.max(g));
        let top = self.top(f).min(self.top(g));
        if top > self.last_quantified || f == Bdd::FALSE || f == !g {
            return self.and_at(f, g, depth);
        }
        let key = [f.0, g.0, self.tag];
        if let Some(result) = self.cached(key) {
            return Ok(result);
        }
        self.step(depth)?;
        let ([f0, f1], [g0, g1]) = (self.cofactors(f, top), self.cofactors(g, top));
        let low = self.and_exists_at(f0, g0, depth + 1)?;
        let result = if self.quantified[top.index()] != self.tag {
            let high = self.and_exists_at(f1, g1, depth + 1)?;
            self.node(top, [low, high])?
        } else if low == Bdd::TRUE {
            low
        } else {
            let high = self.and_exists_at(f1, g1, depth + 1)?;
            !self.and_at(!low, !high, depth + 1)?
        };
        Ok(self.remember(key, result))
    }

    fn restrict_at(&mut self, f: Bdd, at: Position, value: bool, depth: u32) -> Result<Bdd, Abort> {
        let top = self.top(f);
        if top >= at {
            return Ok(self.cofactors(f, at)[usize::from(value)]);
        }
        let key = [f.regular().0, u32::from(value), self.tag];
        if let Some(result) = self.cached(key) {
            return Ok(result.negate_if(f.is_negated()));
        }
        self.step(depth)?;
        let [low, high] = self.nodes[f.node()].children;
        let low = self.restrict_at(low, at, value, depth + 1)?;
        let high = self.restrict_at(high, at, value, depth + 1)?;
        let result = self.node(top, [low, high])?;
        Ok(self.remember(key, result).negate_if(f.is_negated()))
    }
}
