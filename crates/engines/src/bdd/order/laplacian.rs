//! The lowest eigenvector of a hypergraph's Laplacian, by inverse iteration.

use formula::Lists;

pub const INVERSE_ITERATIONS: u64 = 8;

/// Acts on the vectors that sum to zero in each group.
pub struct Laplacian<'a> {
    links: &'a Lists<usize>,
    groups: Vec<usize>,
    group_sizes: Vec<f64>,
    pub work: u64,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Laplacian<'_> {
    pub fn new(links: &Lists<usize>, groups: Vec<usize>, group_count: usize) -> Laplacian<'_> {
        let mut group_sizes = vec![0.0; group_count];
        groups.iter().for_each(|&group| group_sizes[group] += 1.0);
        Laplacian { links, groups, group_sizes, work: 0 }
    }

    pub fn lowest_eigenvector(&mut self, steps: u64, rng: &mut fastrand::Rng) -> Vec<f64> {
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
