//! The theorems about matrices, on systems whose solutions are known exactly.

use fastrand::Rng;

use super::Hostile;
use crate::interval::Interval;
use crate::linalg::{Cholesky, Dense, Pivots, Symmetric, dot};
use crate::proof::NewtonSystem;
use crate::proof::matrices::definite::{is_proven_definite, least_matrix};
use crate::proof::matrices::gauss_seidel::NewtonResult;
use crate::proof::matrices::interval_lu::{Elimination, solve_by_lu};
use crate::testing::quarters;

/// An interval that has `value` inside, on an end, or as its only member.
fn blur(random: &mut Rng, value: f64, scale: f64) -> Interval {
    let [below, above] = [(); 2].map(|()| if random.bool() { 0.0 } else { scale * random.f64() });
    Interval::new(-below, above) + value
}

fn dense<T: Copy>(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> T) -> Dense<T> {
    let mut matrix = Dense::default();
    matrix.reset(rows, columns, entry(0, 0));
    (0..rows).for_each(|i| (0..columns).for_each(|j| matrix[(i, j)] = entry(i, j)));
    matrix
}

#[test]
fn interval_lu_encloses_the_solution_and_refutes_contradictions() {
    let (mut random, mut solved, mut x) = (Rng::with_seed(1), 0, Vec::new());
    for _ in 0..5000 {
        let (n, scale) = (random.usize(1..6), [0.0, 1e-9, 0.05, 1.0][random.usize(..4)]);
        let solution = quarters(&mut random, n);
        let mut rows: Vec<_> = (0..n + random.usize(..3)).map(|_| quarters(&mut random, n)).collect();
        rows.iter_mut().for_each(|row| row.push(dot(row, &solution)));
        let mut system = dense(rows.len(), n + 1, |i, j| blur(&mut random, rows[i][j], scale));
        let result = solve_by_lu(&mut system, &mut x);
        if result != Elimination::Failed {
            solved += 1;
            assert!(
                result == Elimination::Enclosed && x.iter().zip(&solution).all(|(x, &value)| x.contains(value)),
                "{rows:?}"
            );
        }
    }
    assert!(solved > 3000);
    let mut solve = |rows: [[f64; 2]; 2]| solve_by_lu(&mut dense(2, 2, |i, j| Interval::point(rows[i][j])), &mut x);
    assert_eq!(
        (solve([[1.0, 1.0], [2.0, 3.0]]), solve([[0.0, 1.0], [0.0, 1.0]])),
        (Elimination::Inconsistent, Elimination::Failed)
    );
}

#[test]
fn a_newton_step_keeps_the_solution_and_claims_none_outside_the_box() {
    let (mut random, mut newton, mut endings) = (Rng::with_seed(2), NewtonSystem::default(), [0; 3]);
    let mut guess = Hostile::new(2);
    for _ in 0..30_000 {
        let (n, scale) = (random.usize(1..5), [0.0, 1e-9, 0.05, 4.0][random.usize(..4)]);
        let (solution, centre) = (quarters(&mut random, n), quarters(&mut random, n));
        let offset: Vec<_> = centre.iter().zip(&solution).map(|(centre, solution)| centre - solution).collect();
        let unknown = |(&solution, &centre): (&f64, &f64)| {
            let reached = if random.usize(..8) == 0 { centre } else { solution };
            (blur(&mut random, reached, 2.0).hull(blur(&mut random, centre, 2.0)), centre)
        };
        newton.reset(solution.iter().zip(&centre).map(unknown));
        for i in 0..n {
            let (row, size) =
                (quarters(&mut random, n), 2.0_f64.powi([0, 0, 0, 40, -40, 400, -400][random.usize(..7)]));
            (0..n).for_each(|j| newton.jacobian[(i, j)] = blur(&mut random, row[j], scale) * size);
            newton.residual[i] = Interval::point(dot(&row, &offset) * size);
        }
        let has_solution =
            |newton: &NewtonSystem| newton.unknowns.iter().zip(&solution).all(|(x, &value)| x.contains(value));
        let (had_solution, step) = (has_solution(&newton), newton.step(random.usize(..=n), &mut guess));
        let (ending, is_right) = match step {
            NewtonResult::NoZero => (0, !had_solution),
            NewtonResult::ExactlyOneZero => (1, had_solution),
            NewtonResult::Narrowed(Some(gap)) => {
                (2, !had_solution || solution[gap.index] <= gap.from || gap.to <= solution[gap.index])
            }
            NewtonResult::Narrowed(None) => (3, true),
        };
        assert!(is_right && (!had_solution || has_solution(&newton)), "{step:?} for {solution:?}");
        endings.get_mut(ending).into_iter().for_each(|count| *count += 1);
    }
    assert!(endings.iter().all(|&count| count > 100), "{endings:?}");
}

/// The sum of the squares of fewer vectors than it has rows, so it is singular. A large one is sparse.
fn singular(random: &mut Rng, n: usize) -> Symmetric<f64> {
    let mut matrix = Symmetric::default();
    matrix.reset(n, 0.0, 0);
    for first in 0..n - 1 {
        let indices: Vec<usize> = if n < 60 { (0..n).collect() } else { (first..n.min(first + 3)).collect() };
        let entry = |index: usize| (index, f64::from(random.u8(1..=12)) / if random.bool() { 4.0 } else { -4.0 });
        matrix.add_square(1.0, &indices.into_iter().map(entry).collect::<Vec<_>>());
    }
    matrix
}

#[test]
fn a_matrix_that_is_indefinite_by_one_ulp_is_not_proven_definite() {
    let (mut random, mut factor, mut fooled) = (Rng::with_seed(3), Cholesky::default(), [0; 2]);
    for round in 0..5000 {
        let n = if round % 2 == 0 { random.usize(2..12) } else { random.usize(61..100) };
        let matrix = singular(&mut random, n);
        let just_below = |i: usize| Some(matrix.diagonal[i].next_down());
        assert!(!is_proven_definite(&mut factor, &matrix, just_below), "{matrix:?}");
        assert!(is_proven_definite(&mut factor, &matrix, |i| Some(matrix.diagonal[i] + 1e-9)), "{matrix:?}");
        fooled[round % 2] += usize::from(factor.factor(&matrix, |i, _| just_below(i), Pivots::MustBePositive));
    }
    assert!(fooled[0] > 0, "these matrices are too easy: a plain factorization refuses them all");
    for entry in [f64::NAN, f64::INFINITY] {
        assert!(!is_proven_definite(&mut factor, &singular(&mut random, 2), |_| Some(entry)));
    }
}

#[test]
fn a_factor_solves_for_the_rows_that_are_kept() {
    let (mut random, mut factor) = (Rng::with_seed(6), Cholesky::default());
    for _ in 0..300 {
        let n = random.usize(1..300);
        let mut matrix = Symmetric::default();
        matrix.reset(n, 0.0, 0);
        for _ in 0..random.usize(..2 * n) {
            let [i, j] = [(); 2].map(|()| random.usize(..n));
            matrix.add_square(1.0, &[(i, 1.0), (j, random.f64())][..1 + usize::from(i != j)]);
        }
        let solution: Vec<f64> =
            (0..n).map(|_| if random.usize(..5) == 0 { 0.0 } else { 1.0 + random.f64() }).collect();
        let mut x: Vec<f64> = (0..n).map(|i| (1.0 + matrix.diagonal[i]) * solution[i]).collect();
        for (i, j, entry) in matrix.below() {
            x[i] += entry * solution[j];
            x[j] += entry * solution[i];
        }
        let diagonal = |i: usize, _| (solution[i] != 0.0).then(|| 1.0 + matrix.diagonal[i]);
        assert!(factor.factor(&matrix, diagonal, Pivots::MustBePositive));
        factor.solve(&mut x);
        assert!(x.iter().zip(&solution).all(|(x, solution)| (x - solution).abs() < 1e-12), "{x:?} for {solution:?}");
    }
}

#[test]
fn the_least_matrix_is_below_every_member() {
    let (mut random, mut matrix, mut least) = (Rng::with_seed(4), Symmetric::default(), Symmetric::default());
    for _ in 0..5000 {
        let n = random.usize(1..5);
        let (entries, x) = (quarters(&mut random, n * n), quarters(&mut random, n));
        matrix.reset(n, Interval::zero(), 0);
        (0..n).for_each(|i| (0..=i).for_each(|j| matrix.add(i, j, blur(&mut random, entries[i * n + j], 1.0))));
        assert!(least_matrix(&matrix, &mut least).is_some());
        let diagonal = (0..n).map(|i| (i, i, least.diagonal[i]));
        let excess = diagonal.chain(least.below()).fold(Interval::zero(), |sum, (i, j, entry)| {
            sum + (Interval::point(entries[i * n + j]) - entry) * (x[i] * x[j] * if i == j { 1.0 } else { 2.0 })
        });
        assert!(excess.hi() >= 0.0);
    }
}
