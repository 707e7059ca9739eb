//! The lists that users choose names with, such as `a,key*,7..12`.

use rustc_hash::FxHashMap;

/// Finds names by pattern. A pattern is a name, a start with a last `*`, or a range of numbers.
pub struct Chooser<'a> {
    names: Vec<&'a str>,
    positions: FxHashMap<&'a str, Vec<usize>>,
}

impl<'a> Chooser<'a> {
    pub fn new(names: impl IntoIterator<Item = &'a str>) -> Chooser<'a> {
        let names: Vec<&str> = names.into_iter().collect();
        let mut positions = FxHashMap::<_, Vec<_>>::default();
        names
            .iter()
            .enumerate()
            .for_each(|(at, &name)| positions.entry(name).or_default().push(at));
        Chooser { names, positions }
    }

    /// The positions that `lists` choose, in their order and each once, or else a pattern that
    /// fits no name.
    pub fn choose<'l>(&self, lists: &'l [impl AsRef<str>]) -> Result<Vec<usize>, &'l str> {
        let (mut chosen, mut is_chosen) = (Vec::new(), vec![false; self.names.len()]);
        for pattern in lists.iter().flat_map(|list| self.patterns(list.as_ref())) {
            let fitting = self.fitting(pattern).ok_or(pattern)?.into_iter();
            chosen.extend(fitting.filter(|&at| !std::mem::replace(&mut is_chosen[at], true)));
        }
        Ok(chosen)
    }

    /// A list that is one name stays whole, since a name may hold commas.
    pub fn patterns<'l>(&self, list: &'l str) -> Vec<&'l str> {
        match self.positions.contains_key(list) {
            true => vec![list],
            false => list.split(',').map(str::trim).collect(),
        }
    }

    /// Returns `None` if no name fits, or if a range has a number that is no name.
    pub fn fitting(&self, pattern: &str) -> Option<Vec<usize>> {
        if let Some(positions) = self.positions.get(pattern) {
            return Some(positions.clone());
        }
        if let Some(start) = pattern.strip_suffix('*') {
            let fitting = (0..self.names.len()).filter(|&at| self.names[at].starts_with(start));
            return Some(fitting.collect()).filter(|it: &Vec<usize>| !it.is_empty());
        }
        let (first, last) = pattern.split_once("..")?;
        let (first, last) = (first.parse::<u64>().ok()?, last.parse::<u64>().ok()?);
        let position = |number: u64| Some(self.positions.get(number.to_string().as_str())?[0]);
        match first <= last {
            true => (first..=last).map(position).collect(),
            false => (last..=first).rev().map(position).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_choose_in_their_own_order() {
        let chooser = Chooser::new(["1", "2", "3", "k[0]", "k[1]", "a,b", "x*"]);
        for (list, expected) in [
            ("3, 1,3", Ok(vec![2, 0])),
            ("k*,1..2", Ok(vec![3, 4, 0, 1])),
            ("3..1", Ok(vec![2, 1, 0])),
            ("a,b", Ok(vec![5])),
            ("x*", Ok(vec![6])),
            ("1,y*", Err("y*")),
            ("1..99999999999", Err("1..99999999999")),
            ("1,", Err("")),
        ] {
            assert_eq!(chooser.choose(&[list]), expected, "{list}");
        }
    }
}
