//! Union-find.

/// Classes of the numbers below a bound. The smallest member of a class is its leader.
#[derive(Clone, Debug)]
pub struct Partition {
    parents: Vec<usize>,
}

impl Partition {
    /// Each number starts in a class of its own.
    pub fn new(bound: usize) -> Partition {
        Partition { parents: (0..bound).collect() }
    }

    #[inline]
    pub fn leader(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Puts all of `members` into one class.
    pub fn join(&mut self, members: &[usize]) {
        for pair in members.windows(2) {
            let (a, b) = (self.leader(pair[0]), self.leader(pair[1]));
            self.parents[a.max(b)] = a.min(b);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smallest_member_leads() {
        let mut partition = Partition::new(7);
        for members in [&[5, 3][..], &[6, 4, 1], &[2], &[], &[4, 5]] {
            partition.join(members);
        }
        let leaders: Vec<usize> = (0..7).map(|member| partition.leader(member)).collect();
        assert_eq!(leaders, [0, 1, 2, 1, 1, 1, 1]);
    }
}
