//! Counts of the perfect matchings of grids, and the shares of their edges.

use gbsfast::hafnian::Diagonal;
use gbsfast::matchings::{ExactPlan, FloatPlan, Method, edge_shares};
use gbsfast::{Graph, Precision, Symmetric};

use crate::{assert_close, by_definition, every_width};

fn grid(side: u32) -> Graph {
    let across = (0..side * side).filter(|v| (v + 1) % side > 0).map(|v| [v, v + 1]);
    let down = (0..side * (side - 1)).map(|v| [v, v + side]);
    Graph::new((side * side) as usize, across.chain(down).collect()).unwrap()
}

/// OEIS A004003.
#[test]
fn domino_tilings() {
    let cases = [
        (4, Method::Dense, "36"),
        (6, Method::Permanent, "6728"),
        (10, Method::Frontier, "258584046368"),
        (16, Method::Pfaffian, "2444888770250892795802079170816"),
    ];
    for (side, method, tilings) in cases {
        for exec in every_width() {
            let plan = ExactPlan::new(grid(side), None, Some(method), &exec).unwrap();
            assert_eq!(plan.count(&exec).unwrap().to_string(), tilings);
            let weights = vec![1.1; grid(side).edges().len()];
            let plan = FloatPlan::new(grid(side), weights, Some(method), &exec).unwrap();
            let expected = tilings.parse::<f64>().unwrap() * 1.1_f64.powi((side * side / 2) as i32);
            let found = plan.count(Precision::Auto, &exec).unwrap().narrowed();
            assert_close(found.value, expected, &exec);
        }
    }
}

#[test]
fn the_shares_of_edges() {
    let edges: Vec<_> = grid(4).edges().collect();
    let weights: Vec<_> = (0..edges.len()).map(|edge| (edge as f64).sin() + 1.5).collect();
    let count_without = |absent: usize| {
        let weight = |j, k| match edges.iter().position(|&ends| ends == [k, j]) {
            Some(edge) if edge != absent => weights[edge],
            _ => 0.0,
        };
        by_definition(&Symmetric::from_fn(16, weight), Diagonal::Ignored)
    };
    let all = count_without(edges.len());
    let expected = [0, 7, 22].map(|edge| (edge, 1.0 - count_without(edge) / all));
    for method in [Method::Dense, Method::Permanent, Method::Frontier, Method::Pfaffian] {
        for exec in every_width() {
            let shares = edge_shares(grid(4), weights.clone(), Some(method), &exec);
            let shares = shares.unwrap().unwrap().values;
            expected.iter().for_each(|&(edge, share)| assert_close(shares[edge], share, &exec));
        }
    }
}
