//! Rank regression against scipy's `linregress` on Benard's positions, (i − 0.3) / (n + 0.4).

use crate::support::{assessed, near};

const SIX: &str = "time (h)\n410\n620\n750\n980\n1300\n1720\n";

#[test]
fn rank_x_regresses_time_on_rank_and_rank_y_the_reverse() {
    // With z = ln(−ln(1 − position)), these are linregress(z, ln t) and linregress(ln t, z).
    let on_rank = assessed("kind = life; bounds = wald; estimator = rank_x", SIX);
    near(&on_rank["shape"], 2.059_838_571_7, 1e-9);
    near(&on_rank["scale"], 1_102.462_073_6, 1e-9);

    let on_time = assessed("kind = life; bounds = wald; estimator = rank_y", SIX);
    near(&on_time["shape"], 2.031_581_486_0, 1e-9);
    near(&on_time["scale"], 1_106.194_822_1, 1e-9);
}

#[test]
fn rank_x_adjusts_the_ranks_for_survivors() {
    let keys = "kind = life; distribution = lognormal; bounds = wald; estimator = rank_x";
    let results = "time (h),status\n410,f\n500,s\n750,f\n980,f\n1100,s\n1720,f\n";
    let test = assessed(keys, results);

    // Johnson's ranks are 1, 2.2, 3.4 and 5.2 by hand; then linregress(norm.ppf(position), ln t).
    near(&test["sigma"], 0.721_385_062_2, 1e-8);
    near(&test["scale"], 1_030.568_949_8, 1e-8);
}
