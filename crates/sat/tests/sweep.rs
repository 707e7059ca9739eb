//! Which of two equal gates sweeping keeps.

use formula::{Aig, Level};
use support::{Budget, Journal, Workbench};

#[test]
fn the_gate_of_the_earlier_block_stays_even_if_it_is_the_newer() {
    let mut aig = Aig::default();
    let [a, b, late] = [0, 0, 1].map(|level| aig.add_variable(Level(level)));
    let halves = [late, !late].map(|it| aig.and([a, b, it]));
    let roots = [aig.or(halves), aig.and([a, b])];
    let bench = &mut Workbench { aig, journal: Journal::new(false) };
    let (images, _) = qedbf_sat::merge_equal_gates(bench, &roots, &mut Budget::unlimited());
    assert_eq!(roots.map(|root| images.image(root)), [roots[1]; 2]);
}
