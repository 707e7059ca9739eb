//! Finds the names that make up one number, such as `key[0]` and `key[1]`.

use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bus {
    pub name: String,
    /// The position of each bit among the names, lowest bit first.
    pub bits: Vec<usize>,
}

/// The buses in the order of their first bits. The indices of one run from 0, without gaps or
/// repeats, and its name is not itself among the names.
pub fn find(names: &[impl AsRef<str>]) -> Vec<Bus> {
    let mut groups = FxHashMap::<&str, Vec<(usize, usize)>>::default();
    for (position, name) in names.iter().enumerate() {
        if let Some((stem, index)) = split(name.as_ref()) {
            groups.entry(stem).or_default().push((index, position));
        }
    }
    let taken: FxHashSet<&str> = names.iter().map(AsRef::as_ref).collect();
    let bus = |(name, mut bits): (&str, Vec<(usize, usize)>)| {
        bits.sort_unstable();
        let is_whole = bits.iter().map(|bit| bit.0).eq(0..bits.len()) && !taken.contains(name);
        is_whole.then(|| Bus { name: name.into(), bits: bits.iter().map(|bit| bit.1).collect() })
    };
    let mut buses: Vec<Bus> = groups.into_iter().filter_map(bus).collect();
    buses.sort_by_cached_key(|bus| bus.bits.iter().copied().min());
    buses
}

fn split(name: &str) -> Option<(&str, usize)> {
    let (stem, digits) = name.strip_suffix(']')?.rsplit_once('[')?;
    let index: usize = digits.parse().ok()?;
    (!stem.is_empty() && index.to_string() == digits).then_some((stem, index))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_whole_runs_from_zero_are_buses() {
        let names = "k[1] gap[0] gap[2] k[0] a a[0] m[3][0] twice[0] twice[0] [0] z[00] late[1]";
        let buses = find(&Vec::from_iter(names.split(' ')));
        let found = Vec::from_iter(buses.iter().map(|bus| (bus.name.as_str(), &bus.bits[..])));
        assert_eq!(found, [("k", &[3, 0][..]), ("m[3]", &[6])]);
    }
}
