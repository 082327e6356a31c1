//! The scores of modes and tests.

use indexmap::IndexMap;

use super::{reported, sound};
use crate::model::Matrix;

const MEMBERS: &str = "
    mode wear {}
    mode crack {}
    test a { kind = life }
    test b { kind = life }";

const STRESSES: &str = "
    matrix stresses {
      | mode  | heat | load |
      | wear  | ◎    | ○    |
      | crack | -    | △    |
    }";

const TESTS: &str = "
    matrix tests {
      | mode  | a | b |
      | wear  | ◎ | △ |
      | crack | ○ | 2 |
    }";

#[test]
fn a_test_scores_each_mark_times_the_score_of_its_mode() {
    let matrix = sound(&[MEMBERS, STRESSES, TESTS].concat()).matrix;

    assert_eq!(matrix.mode_scores["wear"], 5.0 + 3.0);
    assert_eq!(matrix.mode_scores["crack"], 1.0);
    assert_eq!(matrix.test_scores["a"], 8.0 * 5.0 + 3.0);
    assert_eq!(matrix.test_scores["b"], 8.0 + 2.0);
}

#[test]
fn without_stresses_every_mode_scores_one() {
    let weights = "\nmatrix weights { strong = 9 }";
    let matrix = sound(&[MEMBERS, weights, TESTS].concat()).matrix;

    assert_eq!(matrix.mode_scores["wear"], 1.0);
    assert_eq!(matrix.test_scores["a"], 9.0 + 3.0);
}

#[test]
fn a_mode_without_a_mark_is_uncovered() {
    let tests = "\nmatrix tests {\n| mode | a |\n| wear | ◎ |\n| crack | - |\n}";
    let found = reported(&[MEMBERS, tests].concat());

    assert_eq!(found.len(), 1, "{found:?}");
    assert!(found[0].starts_with("uncovered_mode:") && found[0].contains("crack"));
}

#[test]
fn an_unknown_column_is_reported_once() {
    let tests = "\nmatrix tests {\n| mode | c |\n| wear | ◎ |\n| crack | ◎ |\n}";

    assert_eq!(
        reported(&[MEMBERS, tests].concat()),
        ["unknown_name: there is no test `c`"]
    );
}

#[test]
fn equal_scores_share_a_rank() {
    let scores = [("a", 3.0), ("b", 7.0), ("c", 7.0), ("d", 1.0)];
    let scores = IndexMap::from(scores.map(|(id, score)| (id.to_owned(), score)));

    assert_eq!(Matrix::ranks(&scores), [3, 1, 1, 4]);
}
