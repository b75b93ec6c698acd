use fastrand::Rng;

use super::simplex::{Ending, Simplex};
use crate::linalg::{add_multiple, dot};
use crate::testing::quarters;

/// The bound that the multipliers give for `cost` on the cube from -4 to 4.
fn dual_bound(simplex: &Simplex, rows: &[(Vec<f64>, f64)], mut cost: Vec<f64>) -> f64 {
    let mut bound = 0.0;
    for (row, multiplier) in simplex.multipliers().filter(|pair| pair.1 > 0.0) {
        add_multiple(&mut cost, -multiplier, &rows[row].0);
        bound += multiplier * rows[row].1;
    }
    bound - 4.0 * cost.iter().map(|entry| entry.abs()).sum::<f64>()
}

/// A few entries in a long row, and any in a short one.
fn random_row(random: &mut Rng, n: usize) -> Vec<f64> {
    quarters(random, n).into_iter().map(|entry| if random.usize(..n) < 6 { entry } else { 0.0 }).collect()
}

fn entries(row: &[f64]) -> impl Iterator<Item = (usize, f64)> {
    row.iter().copied().enumerate().filter(|&(_, entry)| entry != 0.0)
}

#[test]
fn the_simplex_method_ends_with_a_certificate() {
    let (mut random, mut simplex, mut infeasible) = (Rng::with_seed(5), Simplex::default(), [0; 2]);
    for round in 0..3000 {
        // A large program has a factored inverse. A cost with few entries makes it degenerate.
        let is_large = round % 20 == 0;
        let n = if is_large { random.usize(70..150) } else { random.usize(1..7) };
        let count = random.usize(..3 * n + 2);
        let rows: Vec<_> = (0..count).map(|_| (random_row(&mut random, n), 4.0 * random.f64() - 3.0)).collect();
        simplex.reset(std::iter::repeat_n([-4.0, 4.0], n));
        rows.iter().for_each(|(row, lower)| simplex.add_row(entries(row), [*lower, f64::INFINITY]));
        let warm_rows: Vec<usize> = (0..count).filter(|_| round % 3 == 0 && random.bool()).collect();
        simplex.activate(&warm_rows, &(0..n).map(|_| random.usize(..4) == 0).collect::<Vec<_>>());
        for is_primal in [false, true] {
            let cost = if random.bool() { quarters(&mut random, n) } else { random_row(&mut random, n) };
            simplex.set_cost(entries(&cost));
            let mut ending = Ending::Stopped;
            if !is_primal {
                simplex.make_dual_feasible();
            }
            for _ in 0..5 {
                if ending == Ending::Stopped {
                    ending = if is_primal { simplex.solve_primal() } else { simplex.solve_dual(|_| false) };
                }
            }
            if ending == Ending::Infeasible {
                infeasible[usize::from(is_large)] += 1;
                assert!(dual_bound(&simplex, &rows, vec![0.0; n]) > 0.0, "{rows:?}");
                break;
            }
            let is_feasible = rows.iter().all(|(row, lower)| dot(row, simplex.point()) >= lower - 1e-8)
                && simplex.point().iter().all(|x| x.abs() <= 4.0 + 1e-8);
            let gap = dot(&cost, simplex.point()) - dual_bound(&simplex, &rows, cost);
            assert!(ending == Ending::Optimal && is_feasible && gap.abs() < 1e-7, "{ending:?}, {gap} in round {round}");
        }
    }
    assert!(infeasible[0] > 50 && infeasible[1] > 5, "{infeasible:?}");
}
