//! Variable orders, drawn from the structure of the formula.
//!
//! A good order keeps the variables of each clause and gate close together. The eigenvector of
//! the second-smallest eigenvalue of the Laplacian (Fiedler, 1973) does that in the sense of least
//! squares, whatever the names of the variables and the order of the clauses.

use super::manager::Position;
use super::problem::Problem;
use formula::{Lists, Lit, Partition, Var};

/// A wider clause or gate spans much of any order, and costs a BDD only a bit or two.
const WIDEST_LINK: usize = 8;
const INVERSE_ITERATIONS: u64 = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order {
    vars: Vec<Var>,
    positions: Vec<Position>,
}

impl Order {
    /// `vars` has each variable once, the top one first.
    pub fn new(vars: Vec<Var>) -> Order {
        let mut positions = vec![Position(0); vars.len()];
        for (index, var) in vars.iter().enumerate() {
            positions[var.index()] = Position(index as u32);
        }
        Order { vars, positions }
    }

    /// The variables of the prefix as in `given`, and each gate after the last of its inputs.
    pub fn with_gates(problem: &Problem, given: &[Var]) -> Order {
        let mut places = vec![0; problem.var_count()];
        let given = given.iter().filter(|var| var.index() < problem.prefix.var_count());
        given.enumerate().for_each(|(place, var)| places[var.index()] = place);
        for gate in &problem.definitions {
            let inputs = gate.inputs.iter().map(|input| places[input.index()]);
            places[gate.var.index()] = inputs.max().unwrap_or(0);
        }
        let mut vars: Vec<Var> = (0..problem.var_count()).map(Var::new).collect();
        vars.sort_by_key(|var| places[var.index()]);
        Order::new(vars)
    }

    /// By home level, and then as numbered.
    pub fn of_prefix(problem: &Problem) -> Order {
        let mut vars: Vec<Var> = (0..problem.var_count()).map(Var::new).collect();
        vars.sort_by_key(|var| problem.homes[var.index()]);
        Order::new(vars)
    }

    /// As a depth-first walk from the goals through the definitions meets the variables.
    pub fn depth_first(problem: &Problem) -> Order {
        let mut inputs: Vec<&[Var]> = vec![&[]; problem.var_count()];
        for definition in &problem.definitions {
            inputs[definition.var.index()] = &definition.inputs;
        }
        let goals = problem.goals().flat_map(|index| &problem.clauses[index]).map(|lit| lit.var());
        let mut is_placed = vec![false; problem.var_count()];
        let (mut vars, mut pending) = (Vec::new(), Vec::new());
        for root in goals.chain((0..problem.var_count()).map(Var::new)) {
            pending.push(root);
            while let Some(var) = pending.pop() {
                if !std::mem::replace(&mut is_placed[var.index()], true) {
                    vars.push(var);
                    pending.extend(inputs[var.index()]);
                }
            }
        }
        Order::new(vars)
    }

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

    pub fn vars(&self) -> &[Var] {
        &self.vars
    }

    pub fn position(&self, var: Var) -> Position {
        self.positions[var.index()]
    }

    /// A clause as `Manager::clause` takes it.
    pub fn place(&self, clause: &[Lit]) -> Vec<(Position, bool)> {
        let place = |lit: &Lit| (self.position(lit.var()), lit.is_positive());
        let mut placed: Vec<_> = clause.iter().map(place).collect();
        placed.sort_unstable();
        placed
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

/// Acts on the vectors that sum to zero in each group.
struct Laplacian<'a> {
    links: &'a Lists<usize>,
    groups: Vec<usize>,
    group_sizes: Vec<f64>,
    work: u64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Laplacian<'_> {
    fn new(links: &Lists<usize>, groups: Vec<usize>, group_count: usize) -> Laplacian<'_> {
        let mut group_sizes = vec![0.0; group_count];
        groups.iter().for_each(|&group| group_sizes[group] += 1.0);
        Laplacian { links, groups, group_sizes, work: 0 }
    }

    fn lowest_eigenvector(&mut self, steps: u64, rng: &mut fastrand::Rng) -> Vec<f64> {
        let mut vector: Vec<f64> = self.groups.iter().map(|_| rng.f64()).collect();
        for _ in 0..INVERSE_ITERATIONS {
            self.centre(&mut vector);
            let length = dot(&vector, &vector).sqrt();
            if length < 1e-12 {
                break;
            }
            vector = self.solve(vector.iter().map(|value| value / length).collect(), steps);
        }
        vector
    }

    /// Conjugate gradients, for a right-hand side of length one.
    fn solve(&mut self, mut residual: Vec<f64>, steps: u64) -> Vec<f64> {
        let mut solution = vec![0.0; residual.len()];
        let (mut direction, mut image) = (residual.clone(), solution.clone());
        let mut error = 1.0;
        for _ in 0..steps {
            self.apply(&direction, &mut image);
            let stride = error / dot(&direction, &image);
            for index in 0..solution.len() {
                solution[index] += stride * direction[index];
                residual[index] -= stride * image[index];
            }
            let previous = std::mem::replace(&mut error, dot(&residual, &residual));
            if error < 1e-4 {
                break;
            }
            for (direction, residual) in direction.iter_mut().zip(&residual) {
                *direction = residual + error / previous * *direction;
            }
        }
        solution
    }

    fn apply(&mut self, vector: &[f64], image: &mut [f64]) {
        image.fill(0.0);
        for link in self.links.iter() {
            let mean = link.iter().map(|&var| vector[var]).sum::<f64>() / link.len() as f64;
            link.iter().for_each(|&var| image[var] += vector[var] - mean);
        }
        self.centre(image);
        self.work += self.links.items().len() as u64;
    }

    fn centre(&self, vector: &mut [f64]) {
        let mut means = vec![0.0; self.group_sizes.len()];
        vector.iter().zip(&self.groups).for_each(|(value, &group)| means[group] += value);
        means.iter_mut().zip(&self.group_sizes).for_each(|(mean, size)| *mean /= size);
        vector.iter_mut().zip(&self.groups).for_each(|(value, &group)| *value -= means[group]);
    }
}
