//! An order that keeps the variables of each clause and gate close together.
//!
//! The eigenvector of the second-smallest eigenvalue of the Laplacian (Fiedler, 1973) does that in
//! the sense of least squares, whatever the names of the variables and the order of the clauses.

use super::Order;
use super::laplacian::{INVERSE_ITERATIONS, Laplacian};
use crate::bdd::problem::Problem;
use formula::{Lists, Partition, Var};

/// A wider clause or gate spans much of any order, and costs a BDD only a bit or two.
const WIDEST_LINK: usize = 8;

impl Order {
    /// Lays out each connected part along its eigenvector, small parts on top. With
    /// `interleaves_levels` every level is centred on the same point, so the order cannot follow
    /// the prefix: a game is then ordered by its board and not by its moves. Also returns the work.
    pub fn spectral(
        problem: &Problem,
        interleaves_levels: bool,
        work_limit: u64,
        rng: &mut fastrand::Rng,
    ) -> (Order, u64) {
        let links = links(problem);
        let steps = (work_limit / INVERSE_ITERATIONS / (links.items().len() as u64 + 1)).max(4);
        let (mut vars, mut work) = (Vec::new(), 0);
        for part in connected_parts(problem.var_count(), &links) {
            let home = |var: &Var| interleaves_levels.then(|| problem.homes[var.index()]);
            let mut homes: Vec<_> = part.vars.iter().map(home).collect();
            homes.sort_unstable();
            homes.dedup();
            let groups = part.vars.iter().map(|var| homes.partition_point(|&h| h < home(var)));
            let mut laplacian = Laplacian::new(&part.links, groups.collect(), homes.len());
            let vector = laplacian.lowest_eigenvector(steps, rng);
            let mut indices: Vec<usize> = (0..part.vars.len()).collect();
            indices.sort_by(|&a, &b| vector[a].total_cmp(&vector[b]));
            vars.extend(indices.into_iter().map(|index| part.vars[index]));
            work += laplacian.work;
        }
        (Order::new(vars), work)
    }
}

/// The distinct sets of variables of the narrow goals and definitions. Hubs are left out, as
/// they would pull everything to one point. That makes them parts of their own, on top.
fn links(problem: &Problem) -> Lists<usize> {
    let goal = |index: usize| problem.clauses[index].iter().map(|lit| lit.var().index()).collect();
    let mut sets: Vec<Vec<usize>> = problem.goals().map(goal).collect();
    for definition in &problem.definitions {
        let vars = definition.inputs.iter().chain([&definition.var]);
        sets.push(vars.map(|var| var.index()).collect());
    }
    sets.retain(|set| set.len() <= WIDEST_LINK);
    sets.sort_unstable();
    sets.dedup();
    let mut degrees = vec![0; problem.var_count()];
    sets.iter().flatten().for_each(|&var| degrees[var] += 1);
    let linked = degrees.iter().filter(|&&degree| degree > 0).count();
    let hub_degree = (5 * degrees.iter().sum::<usize>() / linked.max(1)).max(12);
    sets.iter_mut().for_each(|set| set.retain(|&var| degrees[var] <= hub_degree));
    sets.iter().filter(|set| set.len() > 1).collect()
}

#[derive(Default)]
struct Part {
    vars: Vec<Var>,
    /// Over indices into `vars`.
    links: Lists<usize>,
}

fn connected_parts(var_count: usize, links: &Lists<usize>) -> Vec<Part> {
    let mut linked = Partition::new(var_count);
    links.iter().for_each(|link| linked.join(link));
    let mut parts: Vec<Part> = Vec::new();
    // By variable: its part, and its index there.
    let mut places: Vec<(usize, usize)> = Vec::with_capacity(var_count);
    for var in 0..var_count {
        let part = places.get(linked.leader(var)).map_or(parts.len(), |place| place.0);
        parts.resize_with(parts.len().max(part + 1), Part::default);
        places.push((part, parts[part].vars.len()));
        parts[part].vars.push(Var::new(var));
    }
    for link in links.iter() {
        let links = &mut parts[places[link[0]].0].links;
        link.iter().for_each(|&var| links.push_item(places[var].1));
        links.close();
    }
    parts.sort_by_key(|part| part.vars.len());
    parts
}
