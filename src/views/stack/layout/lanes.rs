//! Sharing a gutter among links so that no two run on top of each other.

/// A lane for each vertical stretch, counted from 0. Shorter stretches get the inner lanes, so
/// nested links do not cross.
pub fn assign(stretches: &[(f64, f64)]) -> Vec<usize> {
    const CLEARANCE: f64 = 6.0;
    let length = |index: usize| stretches[index].1 - stretches[index].0;
    let mut order: Vec<_> = (0..stretches.len()).collect();
    order.sort_by(|&a, &b| length(a).total_cmp(&length(b)));
    let mut taken: Vec<Vec<(f64, f64)>> = Vec::new();
    let mut lanes = vec![0; stretches.len()];
    for index in order {
        let (top, bottom) = stretches[index];
        let is_clear =
            |other: &(f64, f64)| other.1 + CLEARANCE < top || bottom + CLEARANCE < other.0;
        let lane = taken.iter().position(|lane| lane.iter().all(is_clear)).unwrap_or(taken.len());
        taken.resize(taken.len().max(lane + 1), Vec::new());
        taken[lane].push((top, bottom));
        lanes[index] = lane;
    }
    lanes
}
